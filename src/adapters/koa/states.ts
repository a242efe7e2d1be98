import type { AccessDetail } from '../../recorder/holder.ts'
import { ownDescriptor } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { Precaution } from '../../recorder/precaution.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { type Sweep, withSweep } from '../../recorder/sweep.ts'
import { nestedBag } from '../core/watched-bag.ts'
import type { WatchedInstances } from '../core/watched-instances.ts'
import type { NestedCarrier, WatchedObject } from '../core/watched-object.ts'
import type { Context } from './internals.ts'

/** Follows each request's `ctx.state`, also when the app puts another object in its place. */
export class States implements NestedCarrier {
  readonly property = 'state'
  readonly #contexts: WatchedInstances
  readonly #bags: NestedCarrier
  /** It gives an assignment its line, and costs a tenth of all that is done for a request. */
  readonly #accessor = new Precaution()

  constructor(recorder: Recorder, contexts: WatchedInstances) {
    this.#contexts = contexts
    this.#bags = nestedBag(recorder, this.property, 'ctx.state')
  }

  watch(value: unknown, previous: unknown, trace: LiveTrace | undefined, detail?: AccessDetail): unknown {
    if (previous !== undefined) this.#accessor.confirm()
    return this.#bags.watch(value, previous, trace, detail)
  }

  /** @param isLast No property of `ctx` was made after `state`. */
  watchContext(ctx: Context, trace: LiveTrace, isLast: boolean): WatchedObject {
    const isPlain = isLast && !this.#accessor.isDueFor(trace)
    if (isPlain) ctx.state = this.#bags.watch(ctx.state, undefined, trace)
    const watcher = isPlain ? this.#contexts.watch(ctx, trace, this) : this.#withAccessor(ctx, trace, isLast)
    trace.sweeps = withSweep(trace.sweeps, new StateCheck(watcher))
    return watcher
  }

  #withAccessor(ctx: Context, trace: LiveTrace, isLast: boolean): WatchedObject {
    const real = isLast ? ownDescriptor(ctx, 'state') : undefined
    // V8 keeps an object fast when its last property is made anew, but not when one turns into an accessor.
    const isRemade = real?.writable && Object.isExtensible(ctx) && Reflect.deleteProperty(ctx, 'state')
    const watcher = this.#contexts.watch(ctx, trace, this)
    if (isRemade) watcher.create('state', real.value)
    else {
      this.#accessor.confirm()
      watcher.adopt('state')
    }
    return watcher
  }
}

/** Finds an assignment that no accessor has seen. */
class StateCheck implements Sweep {
  readonly #watcher: WatchedObject
  readonly #ctx: Context
  #state: unknown

  constructor(watcher: WatchedObject) {
    this.#watcher = watcher
    this.#ctx = watcher.object as Context
    this.#state = this.#ctx.state
  }

  sweep(span: LiveSpan): void {
    if (this.#ctx.state !== this.#state) this.#catchUp(span)
  }

  #catchUp(span: LiveSpan): void {
    this.#watcher.adopt('state', { scope: span.inbound, site: { id: undefined } }, this.#state)
    this.#state = this.#ctx.state
  }
}
