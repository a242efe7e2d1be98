import type { Layer } from '../../maps/layer.ts'
import type { MapKey } from '../../maps/map-key.ts'
import type { PipelineStep, Proceed, RunObserver, RunSubject, StepWork } from '../../maps/observer.ts'
import { attempt } from '../../recorder/guard.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { TRACE_HEADER } from '../../trace/protocol.ts'
import type { MapRecording } from './map-recording.ts'
import type { PipelineStack } from './pipeline-stack.ts'

/** One run of a pipeline: a trace of its own, or a part of the request that it is mounted in. */
export class RunRecording implements RunObserver {
  readonly #recorder: Recorder
  readonly #stack: PipelineStack
  readonly #maps: MapRecording
  readonly #isHttp: boolean
  /** The span that the whole run lies in. */
  readonly #host: LiveSpan
  readonly #parents = new Map<PipelineStep, LiveSpan>()

  constructor(recorder: Recorder, stack: PipelineStack, maps: MapRecording, subject: RunSubject) {
    this.#recorder = recorder
    this.#stack = stack
    this.#maps = maps
    const { kind, name, method, contentType } = subject
    this.#isHttp = kind === 'http'
    // A job may outlive the request that started it.
    const caller = this.#isHttp ? recorder.scope()?.span : undefined
    const bodyType = contentType?.split(';')[0]?.trim().toLowerCase()
    this.#host =
      caller?.step && caller.trace.state === 'pending'
        ? caller
        : recorder.startTrace({ kind, name, method, bodyType }).root
  }

  step(part: PipelineStep, work: StepWork, proceed: Proceed): Promise<unknown> {
    const span = attempt(() => this.#enter(part))
    if (!span) return work(proceed)
    const answer = this.#watch(span, work, proceed)
    return part.kind === 'pipeline' ? this.#conclude(answer) : answer
  }

  missed(layer: Layer, key: MapKey): void {
    const scope = this.#recorder.scope()
    if (scope) attempt(() => this.#maps.recordDemand(layer, key, scope))
  }

  #enter(part: PipelineStep): LiveSpan {
    // A part that was never mounted is the pipeline's check on the step that is handing on.
    const checked =
      part.kind === 'pipeline' || this.#parents.has(part) ? undefined : this.#recorder.scope()?.span
    const parent = this.#parents.get(part) ?? checked?.parent ?? this.#host
    const span = parent.trace.enter(this.#stack.define(part, checked?.step?.mount), parent)
    const { children } = part
    for (const child of children ?? []) this.#parents.set(child, span)
    if (children) span.layout = () => this.#stack.layout(span, children)
    return span
  }

  async #watch(span: LiveSpan, work: StepWork, proceed: Proceed): Promise<unknown> {
    const { trace } = span
    // One scope for both phases, because the step's code resumes in the async context that it had.
    const scope = { span, isOutbound: false }
    let relayed: { error: unknown } | undefined
    const handOn: Proceed = async (values) => {
      trace.leave(span, 'next')
      try {
        return await this.#recorder.run(span.inbound, () => proceed(values))
      } catch (error) {
        relayed = { error }
        throw error
      } finally {
        scope.isOutbound = true
      }
    }
    try {
      const answer = await this.#recorder.run(scope, () => work(handOn))
      if (span.outcome === 'open') trace.leave(span, 'answer')
      return answer
    } catch (error) {
      if (!relayed || relayed.error !== error) trace.leave(span, 'error', error)
      throw error
    }
  }

  async #conclude(pending: Promise<unknown>): Promise<unknown> {
    try {
      const answer = await pending
      this.#finish('done', this.#isHttp ? attempt(() => this.#noteResponse(answer as Response)) : undefined)
      return answer
    } catch (error) {
      this.#finish('crashed')
      throw error
    }
  }

  /** Ends a trace of the run's own, or gives the request back to the step that it was mounted in. */
  #finish(state: 'done' | 'crashed', status?: number): void {
    const { trace } = this.#host
    if (this.#host === trace.root) trace.finish(state, status)
    else if (this.#host.contains(trace.current)) trace.current = this.#host
  }

  #noteResponse(response: Response): number {
    const { trace } = this.#host
    const port = this.#recorder.sink.headerPort
    const isOwnResponse = this.#host === trace.root && response.status >= 200
    if (port && isOwnResponse) response.headers.set(TRACE_HEADER, `${port}.${trace.id}`)
    return response.status
  }
}
