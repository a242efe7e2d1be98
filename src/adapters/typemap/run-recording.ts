import type { Layer } from '../../maps/layer.ts'
import type { MapKey } from '../../maps/map-key.ts'
import type { PipelineStep, Proceed, RunObserver, RunSubject, StepWork } from '../../maps/observer.ts'
import { attempt } from '../../recorder/guard.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { plan } from '../core/itinerary.ts'
import { Onion } from '../core/onion.ts'
import { settle } from '../core/settle.ts'
import { mediaType, stampResponse } from '../core/visit.ts'
import type { MapRecording } from './map-recording.ts'
import type { PipelineStack } from './pipeline-stack.ts'

/** One run of a pipeline: a trace of its own, or a part of the request that it is mounted in. */
export class RunRecording implements RunObserver {
  readonly #recorder: Recorder
  readonly #stack: PipelineStack
  readonly #maps: MapRecording
  readonly #onion: Onion
  readonly #isHttp: boolean
  /** The span that the whole run lies in. */
  readonly #host: LiveSpan
  readonly #parents = new Map<PipelineStep, LiveSpan>()

  constructor(recorder: Recorder, stack: PipelineStack, maps: MapRecording, subject: RunSubject) {
    this.#recorder = recorder
    this.#stack = stack
    this.#maps = maps
    this.#onion = new Onion(recorder)
    const { kind, name, method, contentType, traceparent } = subject
    this.#isHttp = kind === 'http'
    // A job may outlive the request that started it.
    const caller = this.#isHttp ? recorder.scope()?.span : undefined
    const bodyType = mediaType(contentType)
    this.#host =
      caller?.step && caller.trace.state === 'pending'
        ? caller
        : recorder.startTrace({ kind, name, method, bodyType, traceparent }).root
  }

  step(part: PipelineStep, work: StepWork, proceed: Proceed): Promise<unknown> {
    const span = attempt(() => this.#enter(part))
    if (!span) return work(proceed)
    const run = (): Promise<unknown> =>
      this.#onion.run(span, () => work(this.#onion.handingOn(span, proceed)))
    if (part.kind !== 'pipeline') return run()
    // Derived, because the caller of a pipeline need not handle its rejection.
    return settle(run, {
      returned: (answer) => this.#finish('done', this.#isHttp ? (answer as Response) : undefined),
      threw: () => this.#finish('crashed'),
    }).then()
  }

  missed(layer: Layer, key: MapKey): void {
    const scope = this.#recorder.scope()
    if (scope) attempt(() => this.#maps.recordDemand(layer, key, scope))
  }

  #enter(part: PipelineStep): LiveSpan {
    // A part that was never mounted is the pipeline's check on the step that is handing on.
    const checked =
      part.kind === 'pipeline' || this.#parents.has(part) ? undefined : this.#recorder.scope()?.span
    checked?.trace.leave(checked, 'next')
    const parent = this.#parents.get(part) ?? checked?.parent ?? this.#host
    const span = parent.trace.enter(this.#stack.define(part, checked?.step?.mount), parent)
    const { children } = part
    for (const child of children ?? []) this.#parents.set(child, span)
    if (children) plan(span, () => this.#stack.stopsOf(children))
    return span
  }

  /** Ends a trace of the run's own, or gives the request back to the step that it was mounted in. */
  #finish(state: 'done' | 'crashed', response?: Response): void {
    const { trace } = this.#host
    stampResponse(this.#recorder, this.#host, () => response?.headers)
    if (this.#host === trace.root) trace.finish(state, response?.status)
    else if (this.#host.contains(trace.current)) trace.current = this.#host
  }
}
