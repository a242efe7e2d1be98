import type { CallSite } from '../../recorder/call-sites.ts'
import { attempt } from '../../recorder/guard.ts'
import type { Holder } from '../../recorder/holder.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import type { AnyFunction } from './wrap.ts'

export interface OnionTraits {
  /** The framework calls `next` for a step that returns nothing and has not called it. */
  readonly handsOnUnasked?: boolean
  /** A `next()` comes back as soon as the one step that it has started is over. */
  readonly isChain?: boolean
  /** Where the framework looks for the response, which a step that does not await `next()` leaves empty. */
  readonly answer?: (span: LiveSpan) => readonly [holder: Holder, property: string] | undefined
}

/** A step whose promise has not settled yet. */
interface Unsettled {
  readonly span: LiveSpan
  readonly promise: Promise<unknown>
  /** Settles as `promise` does, once that has been recorded. It only rejects if it `isRelayed`. */
  readonly relay: Promise<unknown>
  isRelayed: boolean
  /** In a chain: the step whose `next()` started it. */
  caller: LiveSpan | undefined
}

/** Runs steps that await `next()`, and so have a way in and a way out. */
export class Onion {
  readonly #recorder: Recorder
  readonly #traits: OnionTraits
  /** By step id. */
  readonly #nextSites: CallSite[] = []
  /** In a chain: the step that has just given its promise, for the `next()` that it is about to come out of. */
  #latest: Unsettled | undefined
  /** Outside a `next()`, nothing would take `#latest`, which would keep a request that hangs alive. */
  #runningNexts = 0
  /** The trace in which a step has just ended, so that the next one starts at that same time. */
  #handedOn: LiveTrace | undefined

  constructor(recorder: Recorder, traits: OnionTraits = {}) {
    this.#recorder = recorder
    this.#traits = traits
  }

  enter(step: Step, host: LiveSpan): LiveSpan {
    const { trace } = host
    const start = this.#handedOn === trace ? trace.lastReading : trace.elapsed()
    this.#handedOn = undefined
    return trace.enter(step, host, start)
  }

  /** Runs a function that has its `next` at `args[1]`. */
  call(span: LiveSpan, fn: AnyFunction, self: unknown, args: unknown[]): unknown {
    if (typeof args[1] === 'function') args[1] = this.handingOn(span, args[1] as () => unknown)
    return this.#apply(span, fn, self, args)
  }

  /** `caller` is a step that is still waiting for its `next()`, which only comes back after this. */
  run<T>(span: LiveSpan, work: () => T, caller?: LiveSpan): T {
    return this.#apply(span, work, undefined, [], caller) as T
  }

  /** A `next` that ends the step's way in, and starts its way out when it comes back. */
  handingOn<Args extends unknown[], Result>(
    span: LiveSpan,
    proceed: (...args: Args) => Result,
  ): (...args: Args) => Result {
    const next = (...args: Args): Result => this.#handOn(span, proceed, args) as Result
    return next
  }

  /** A thenable that is no promise counts as a value, since a query builder runs again at each `then`. */
  #apply(span: LiveSpan, fn: AnyFunction, self: unknown, args: unknown[], caller?: LiveSpan): unknown {
    let result: unknown
    try {
      result = this.#recorder.apply(span.inbound, fn, self, args)
    } catch (error) {
      this.#threw(span, error)
      throw error
    } finally {
      this.#latest = undefined
    }
    if (types.isPromise(result)) {
      const step = this.#follow(span, result, caller)
      if (this.#traits.isChain && this.#runningNexts > 0) this.#latest = step
    } else {
      this.#returned(span, result)
      caller?.trace.resume(caller, span.exited)
    }
    return result
  }

  /** The framework gets the step's own promise, since a derived one would settle a microtask later. */
  #follow(span: LiveSpan, promise: Promise<unknown>, caller: LiveSpan | undefined): Unsettled {
    const relay = promise.then(
      (value) => {
        this.#returned(span, value)
        step.caller?.trace.resume(step.caller, span.exited)
        return value
      },
      (error) => {
        this.#threw(span, error)
        step.caller?.trace.resume(step.caller, span.exited)
        if (step.isRelayed) throw error
      },
    )
    const step: Unsettled = { span, promise, relay, isRelayed: false, caller }
    return step
  }

  #handOn(span: LiveSpan, proceed: AnyFunction, args: unknown[]): unknown {
    const { trace } = span
    this.#handedOn = span.end === undefined ? trace : undefined
    this.#noteHandingOn(span)
    this.#latest = undefined
    this.#runningNexts++
    let result: unknown
    let inner: Unsettled | undefined
    try {
      result = this.#recorder.apply(span.inbound, proceed, undefined, args)
    } catch (error) {
      trace.resume(span)
      throw error
    } finally {
      this.#runningNexts--
      this.#handedOn = undefined
      inner = this.#takeLatest()
    }
    if (inner?.span.trace === trace && !inner.caller) {
      inner.caller = span
      // Our handler on that promise would hide a rejection that the caller ignores.
      inner.isRelayed = result === inner.promise
      return inner.isRelayed ? inner.relay : result
    }
    if (types.isPromise(result)) return resumingAfter(result, span)
    trace.resume(span)
    return result
  }

  #takeLatest(): Unsettled | undefined {
    const latest = this.#latest
    this.#latest = undefined
    return latest
  }

  #noteHandingOn(span: LiveSpan): void {
    const { step, trace } = span
    if (step && this.#traits.answer) this.#nextSites[step.id] ??= this.#siteOfCaller()
    trace.leave(span, 'next')
    if (span.exited !== undefined) this.#noteUnawaited(span)
  }

  #siteOfCaller(): CallSite {
    return { id: attempt(() => this.#recorder.sites.ofCaller()) }
  }

  #returned(span: LiveSpan, value: unknown): void {
    if (span.outcome === 'open') {
      const isPassing = this.#traits.handsOnUnasked && span.step?.kind === 'middleware' && value == null
      span.trace.settle(span, isPassing ? 'next' : 'answer')
    } else if (span.outcome === 'next' && span.resumed === undefined && value === undefined) {
      this.#noteUnawaited(span)
    }
    span.trace.exit(span)
  }

  #threw(span: LiveSpan, error: unknown): void {
    const isRelayed = span.resumed !== undefined && span.trace.hasSeen(error)
    if (!isRelayed) span.trace.settle(span, 'error', error)
    span.trace.exit(span)
  }

  #noteUnawaited(span: LiveSpan): void {
    const [holder, property] = this.#traits.answer?.(span) ?? []
    const key = property && holder?.carrier.property(property)
    if (!holder || !key || !span.step) return
    span.unawaited = true
    holder.record('miss', key, undefined, { scope: span.inbound, site: this.#nextSites[span.step.id] })
  }
}

/** A derived promise, so that a rejection which the step ignores is still an unhandled one. */
function resumingAfter(promise: Promise<unknown>, span: LiveSpan): Promise<unknown> {
  return promise.then(
    (value) => {
      span.trace.resume(span)
      return value
    },
    (error) => {
      span.trace.resume(span)
      throw error
    },
  )
}
