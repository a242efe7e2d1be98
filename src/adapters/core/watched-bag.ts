import type { Carrier } from '../../recorder/carrier.ts'
import { attempt } from '../../recorder/guard.ts'
import { Holder } from '../../recorder/holder.ts'
import { isObject, lookThrough, markTransparent, ownDescriptor } from '../../recorder/inert.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { NestedCarrier, NestedCarriers } from './watched-object.ts'

const { defineProperty } = Reflect

const bags = new WeakMap<object, WatchedBag>()

/** Watches a plain object that is only ever reached through one property, such as `res.locals`, by proxy. */
export class WatchedBag {
  readonly proxy: object
  readonly holder: Holder
  readonly #target: object

  private constructor(target: object, holder: Holder) {
    this.#target = target
    this.holder = holder
    this.proxy = new Proxy(target, this.#traps())
    markTransparent(this.proxy, target)
    bags.set(target, this)
  }

  static of(value: unknown): WatchedBag | undefined {
    return bags.get(lookThrough(value) as object)
  }

  /** Nothing for a value that a proxy would break. A bag that comes back in a second trace is shared. */
  static watch(
    recorder: Recorder,
    carrier: Carrier,
    value: unknown,
    home?: LiveTrace,
  ): WatchedBag | undefined {
    const known = WatchedBag.of(value)
    if (known && known.holder.home !== home) known.holder.home = undefined
    return known ?? (isPlain(value) ? new WatchedBag(value, new Holder(recorder, carrier, home)) : undefined)
  }

  /** Records the values that it came with. Taking the place of another bag, it carries on that one's keys. */
  seed(replaced: WatchedBag | undefined): void {
    if (replaced === this) return
    const before = replaced ? replaced.#target : {}
    if (replaced) this.holder.succeed(replaced.holder)
    for (const property of Object.keys(before)) {
      if (!Object.hasOwn(this.#target, property)) this.#record('remove', property)
    }
    if (!this.holder.home) return
    for (const property of Object.keys(this.#target)) {
      const { value } = ownDescriptor(this.#target, property) ?? {}
      const key = this.holder.carrier.property(property)
      const isKept =
        Object.hasOwn(before, property) && Object.is(ownDescriptor(before, property)?.value, value)
      if (key && !isKept) this.holder.record('write', key, value, { isSeed: true })
    }
  }

  #traps(): ProxyHandler<object> {
    return {
      get: (target, property, receiver) => {
        const value: unknown = Reflect.get(target, property, receiver)
        if (Object.hasOwn(target, property)) this.#record('get', property, value)
        else if (!(property in target)) this.#record('miss', property)
        return value
      },
      has: (target, property) => {
        const isPresent = property in target
        if (!isPresent) this.#record('miss', property)
        return isPresent
      },
      // An assignment ends here as well, since the proxy is its receiver.
      defineProperty: (target, property, descriptor) => {
        const isDefined = defineProperty(target, property, descriptor)
        if (isDefined && ('value' in descriptor || descriptor.get))
          this.#record('write', property, descriptor.value)
        return isDefined
      },
      deleteProperty: (target, property) => {
        const wasPresent = Object.hasOwn(target, property)
        const isGone = Reflect.deleteProperty(target, property)
        if (wasPresent && isGone) this.#record('remove', property)
        return isGone
      },
    }
  }

  #record(op: 'get' | 'miss' | 'write' | 'remove', property: string | symbol, value?: unknown): void {
    const key = this.holder.carrier.property(property)
    if (key) this.holder.record(op, key, value)
  }
}

/** Follows whichever object `property` holds in the course of one trace, as the carrier `name`. */
export function nestedBag(
  recorder: Recorder,
  trace: LiveTrace,
  property: string,
  name: string,
): NestedCarriers {
  const watch: NestedCarrier = (value, previous) =>
    attempt(() => {
      const bag = WatchedBag.watch(recorder, recorder.carrier(name), value, trace)
      bag?.seed(WatchedBag.of(previous))
      return bag?.proxy
    }) ?? value
  return new Map([[property, watch]])
}

/** Private fields and built-in slots do not work through a proxy. */
function isPlain(value: unknown): value is object {
  if (!isObject(value) || types.isProxy(value)) return false
  const prototype: object | null = Object.getPrototypeOf(value)
  // Each realm has an `Object.prototype` of its own.
  return (
    prototype === null || (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'valueOf'))
  )
}
