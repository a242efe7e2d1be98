import type { CallSite } from '../../recorder/call-sites.ts'
import { attempt } from '../../recorder/guard.ts'
import type { Holder } from '../../recorder/holder.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import { settle } from './settle.ts'

export interface OnionTraits {
  /** The framework calls `next` for a step that returns nothing and has not called it. */
  readonly handsOnUnasked?: boolean
  /** Where the framework looks for the response, which a step that does not await `next()` leaves empty. */
  readonly answer?: (span: LiveSpan) => readonly [holder: Holder, property: string] | undefined
}

/** Runs steps that await `next()`, and so have a way in and a way out. */
export class Onion {
  readonly #recorder: Recorder
  readonly #traits: OnionTraits
  readonly #nextSites = new WeakMap<Step, CallSite>()

  constructor(recorder: Recorder, traits: OnionTraits = {}) {
    this.#recorder = recorder
    this.#traits = traits
  }

  /** Runs a function that has its `next` at `args[1]`. */
  call(span: LiveSpan, args: unknown[], proceed: () => unknown): unknown {
    if (typeof args[1] === 'function') args[1] = this.handingOn(span, args[1] as () => unknown)
    return this.run(span, proceed)
  }

  run<T>(span: LiveSpan, work: () => T): T {
    return this.#recorder.run(span.inbound, () =>
      settle(work, {
        returned: (value) => this.#returned(span, value),
        threw: (error) => this.#threw(span, error),
      }),
    )
  }

  /** A `next` that ends the step's way in, and starts its way out when it comes back. */
  handingOn<Args extends unknown[], Result>(
    span: LiveSpan,
    proceed: (...args: Args) => Result,
  ): (...args: Args) => Result {
    const { trace } = span
    const next = (...args: Args): Result => {
      this.#noteHandingOn(span)
      const rethrow = (error: unknown): never => {
        trace.resume(span)
        throw error
      }
      const pass = (value: unknown): unknown => {
        trace.resume(span)
        return value
      }
      try {
        const result = this.#recorder.run(span.inbound, () => proceed(...args))
        // A derived promise, so that a rejection which the step ignores is still an unhandled one.
        return (types.isPromise(result) ? result.then(pass, rethrow) : pass(result)) as Result
      } catch (error) {
        return rethrow(error)
      }
    }
    return next
  }

  #noteHandingOn(span: LiveSpan): void {
    const { step, trace } = span
    if (step && this.#traits.answer && !this.#nextSites.has(step)) {
      this.#nextSites.set(step, { id: attempt(() => this.#recorder.sites.ofCaller()) })
    }
    trace.leave(span, 'next')
    if (span.exited !== undefined) this.#noteUnawaited(span)
  }

  #returned(span: LiveSpan, value: unknown): void {
    if (span.outcome === 'open') {
      const isPassing = this.#traits.handsOnUnasked && span.step?.kind === 'middleware' && value == null
      span.trace.leave(span, isPassing ? 'next' : 'answer')
    } else if (span.outcome === 'next' && span.resumed === undefined && value === undefined) {
      this.#noteUnawaited(span)
    }
    span.trace.exit(span)
  }

  #threw(span: LiveSpan, error: unknown): void {
    const isRelayed = span.resumed !== undefined && span.trace.hasSeen(error)
    if (!isRelayed) span.trace.leave(span, 'error', error)
    span.trace.exit(span)
  }

  #noteUnawaited(span: LiveSpan): void {
    const [holder, property] = this.#traits.answer?.(span) ?? []
    const key = property && holder?.carrier.property(property)
    if (!holder || !key || !span.step) return
    span.unawaited = true
    holder.record('miss', key, undefined, { scope: span.inbound, site: this.#nextSites.get(span.step) })
  }
}
