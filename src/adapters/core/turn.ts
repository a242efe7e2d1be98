import type { CallSite } from '../../recorder/call-sites.ts'
import { attempt } from '../../recorder/guard.ts'
import type { Holder } from '../../recorder/holder.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { scopes } from '../../recorder/scopes.ts'
import type { AnyFunction } from './wrap.ts'

export interface OnionTraits {
  /** The framework calls `next` for a step that returns nothing and has not called it. */
  readonly handsOnUnasked?: boolean
  /** A `next()` comes back as soon as the one step that it has started is over. */
  readonly isChain?: boolean
  /** Where the framework looks for the response, which a step that does not await `next()` leaves empty. */
  readonly answer?: (span: LiveSpan) => readonly [holder: Holder, property: string] | undefined
}

/** What the turns of one onion share. */
export interface Shared {
  readonly recorder: Recorder
  readonly traits: OnionTraits
  /** By step id. */
  readonly nextSites: CallSite[]
  /** The turn whose `next()` is running. */
  handingOn: Turn | undefined
}

/** One step's run in an onion. Its callbacks are bound methods, which take less memory than closures. */
export class Turn {
  readonly #shared: Shared
  readonly #span: LiveSpan
  /** The step whose `next()` comes back when this one is over. */
  #caller: LiveSpan | undefined
  #proceed: AnyFunction | undefined
  #beforeNext: (() => void) | undefined
  /** The step's own. */
  #promise: Promise<unknown> | undefined
  /** Settles as `promise` does, once that has been recorded. It only rejects if it `isRelayed`. */
  #relay: Promise<unknown> | undefined
  #isRelayed = false
  /** Within its `next()`: the last step to have returned. */
  #inner: Turn | undefined
  /** Its way in has just ended, and no step has started since. */
  #hasJustEnded = false

  constructor(shared: Shared, span: LiveSpan, caller?: LiveSpan) {
    this.#shared = shared
    this.#span = span
    this.#caller = caller
  }

  /** The first step that its `next()` starts does so at the time at which it ended. */
  takeEndIn(trace: LiveTrace): number | undefined {
    const isNext = this.#hasJustEnded && this.#span.trace === trace
    this.#hasJustEnded = false
    return isNext ? trace.lastReading : undefined
  }

  nextFor(proceed: AnyFunction, beforeNext?: () => void): AnyFunction {
    this.#proceed = proceed
    this.#beforeNext = beforeNext
    return this.#next.bind(this)
  }

  /**
   * The framework gets the step's own promise, since a derived one would settle a microtask later. A thenable
   * that is no promise counts as a value, since a query builder runs again at each `then`.
   */
  run(fn: AnyFunction, self: unknown, context: unknown, next: unknown): unknown {
    const { handingOn } = this.#shared
    let result: unknown
    try {
      result = scopes.call(this.#span.inbound, fn, self, context, next)
    } catch (error) {
      this.#noteThrow(error)
      throw error
    } finally {
      if (handingOn !== undefined) handingOn.#inner = this
    }
    if (types.isPromise(result)) {
      this.#promise = result
      this.#relay = result.then(this.#returned.bind(this), this.#rejected.bind(this))
    } else this.#returned(result)
    return result
  }

  #next(argument: unknown = undefined): unknown {
    const shared = this.#shared
    const span = this.#span
    const outer = shared.handingOn
    this.#hasJustEnded = span.end === undefined
    this.#noteHandingOn()
    if (this.#beforeNext !== undefined) this.#beforeNext()
    shared.handingOn = this
    this.#inner = undefined
    try {
      const proceed = this.#proceed as (argument: unknown) => unknown
      return this.#comingBack(
        scopes.called === span
          ? proceed(argument)
          : scopes.call(span.inbound, proceed, undefined, argument, undefined),
      )
    } catch (error) {
      span.trace.resume(span)
      throw error
    } finally {
      shared.handingOn = outer
    }
  }

  /** What `next()` gives the step. */
  #comingBack(result: unknown): unknown {
    const inner = this.#inner
    const span = this.#span
    const isChained =
      inner !== undefined &&
      inner.#promise !== undefined &&
      inner.#caller === undefined &&
      inner.#span.trace === span.trace
    if (isChained && this.#shared.traits.isChain === true) {
      inner.#caller = span
      // Our handler on that promise would hide a rejection that the caller ignores.
      inner.#isRelayed = result === inner.#promise
      return inner.#isRelayed ? inner.#relay : result
    }
    if (types.isPromise(result)) return resumingAfter(result, span)
    span.trace.resume(span)
    return result
  }

  #returned(value: unknown): unknown {
    const span = this.#span
    const caller = this.#caller
    if (span.outcome === 'open') {
      const isPassing =
        this.#shared.traits.handsOnUnasked && span.step?.kind === 'middleware' && value == null
      span.trace.settle(span, isPassing ? 'next' : 'answer')
    } else if (span.resumed === undefined && span.outcome === 'next' && value === undefined) {
      this.#noteUnawaited()
    }
    span.trace.exit(span)
    if (caller !== undefined) caller.trace.resume(caller, span.exited)
    return value
  }

  #rejected(error: unknown): void {
    this.#noteThrow(error)
    this.#caller?.trace.resume(this.#caller, this.#span.exited)
    if (this.#isRelayed) throw error
  }

  #noteThrow(error: unknown): void {
    const span = this.#span
    const isPassedOn = span.resumed !== undefined && span.trace.hasSeen(error)
    if (!isPassedOn) span.trace.settle(span, 'error', error)
    span.trace.exit(span)
  }

  #noteHandingOn(): void {
    const span = this.#span
    const { traits, nextSites } = this.#shared
    const { step } = span
    if (step !== undefined && nextSites[step.id] === undefined && traits.answer !== undefined)
      nextSites[step.id] = this.#siteOfCaller()
    span.trace.leave(span, 'next')
    if (span.exited !== undefined) this.#noteUnawaited()
  }

  #siteOfCaller(): CallSite {
    return { id: attempt(() => this.#shared.recorder.sites.ofCaller()) }
  }

  #noteUnawaited(): void {
    const span = this.#span
    const [holder, property] = this.#shared.traits.answer?.(span) ?? []
    const key = property && holder?.carrier.property(property)
    if (!holder || !key || !span.step) return
    span.unawaited = true
    holder.record('miss', key, undefined, { scope: span.inbound, site: this.#shared.nextSites[span.step.id] })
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
