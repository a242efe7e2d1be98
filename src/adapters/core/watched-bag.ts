import type { Carrier } from '../../recorder/carrier.ts'
import { INSPECT, LABEL } from '../../recorder/discreet.ts'
import { contain } from '../../recorder/guard.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import { type AccessDetail, Holder } from '../../recorder/holder.ts'
import { isObject, ownDescriptor } from '../../recorder/inert.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { lookThrough, markTransparentSoon } from '../../recorder/transparency.ts'
import type { NestedCarrier, Property } from './watched-object.ts'

const { defineProperty } = Reflect

const bags = hiddenField<WatchedBag>()

/** Watches a plain object that is only ever reached through one property, such as `res.locals`, by proxy. */
export class WatchedBag implements ProxyHandler<object> {
  // V8 looks for a trap at each access, and finds it soonest among the handler's own properties.
  readonly get = recordGet
  readonly set = recordSet
  readonly proxy: object
  readonly holder: Holder
  readonly #target: object

  private constructor(target: object, holder: Holder) {
    this.#target = target
    this.holder = holder
    this.proxy = new Proxy(target, this)
    markTransparentSoon(this.proxy, target)
    bags.add(target, this)
  }

  static of(value: unknown): WatchedBag | undefined {
    return bags.get(lookThrough(value))
  }

  /** Nothing for a value that a proxy would break. A bag that comes back in a second trace is shared. */
  static watch(
    recorder: Recorder,
    carrier: Carrier,
    value: unknown,
    home?: LiveTrace,
  ): WatchedBag | undefined {
    const known = WatchedBag.of(value)
    if (known === undefined)
      return isPlain(value) ? new WatchedBag(value, new Holder(recorder, carrier, home)) : undefined
    if (known.holder.home !== home) known.holder.home = undefined
    return known
  }

  /** Records the values that it came with. Taking the place of another bag, it carries on that one's keys. */
  seed(replaced: WatchedBag | undefined, detail?: AccessDetail): void {
    if (replaced === this) return
    if (replaced !== undefined) this.#succeed(replaced, detail)
    const properties = this.holder.home === undefined ? [] : Object.keys(this.#target)
    if (properties.length > 0) this.#recordSeeds(properties, replaced ? replaced.#target : undefined, detail)
  }

  #succeed(replaced: WatchedBag, detail: AccessDetail | undefined): void {
    this.holder.succeed(replaced.holder)
    for (const property of Object.keys(replaced.#target)) {
      const key = this.holder.carrier.property(property)
      if (key && !Object.hasOwn(this.#target, property)) this.holder.record('remove', key, undefined, detail)
    }
  }

  #recordSeeds(properties: string[], before: object | undefined, detail: AccessDetail | undefined): void {
    for (const property of properties) {
      const { value } = ownDescriptor(this.#target, property) ?? {}
      const key = this.holder.carrier.property(property)
      const isKept =
        before && Object.hasOwn(before, property) && Object.is(ownDescriptor(before, property)?.value, value)
      if (key && !isKept) this.holder.record('write', key, value, { ...detail, isSeed: true })
    }
  }

  has(target: object, property: Property): boolean {
    const isPresent = property in target
    if (!isPresent) this.holder.recordProperty('miss', property)
    return isPresent
  }

  getOwnPropertyDescriptor(target: object, property: Property): PropertyDescriptor | undefined {
    const descriptor = ownDescriptor(target, property)
    if (!descriptor && !(property in target)) this.holder.recordProperty('miss', property)
    return descriptor
  }

  defineProperty(target: object, property: Property, descriptor: PropertyDescriptor): boolean {
    const isDefined = defineProperty(target, property, descriptor)
    if (isDefined && ('value' in descriptor || descriptor.get))
      this.holder.recordProperty('write', property, descriptor.value)
    return isDefined
  }

  deleteProperty(target: object, property: Property): boolean {
    const wasPresent = Object.hasOwn(target, property)
    const isGone = Reflect.deleteProperty(target, property)
    if (wasPresent && isGone) this.holder.recordProperty('remove', property)
    return isGone
  }

  /** `%o` prints a proxy's handler. */
  [INSPECT](): string {
    return LABEL
  }
}

function recordGet(this: WatchedBag, target: object, property: Property, receiver: unknown): unknown {
  const value: unknown = Reflect.get(target, property, receiver)
  if (Object.hasOwn(target, property)) this.holder.recordProperty('get', property, value)
  else if (!(property in target)) this.holder.recordProperty('miss', property)
  return value
}

function recordSet(
  this: WatchedBag,
  target: object,
  property: Property,
  value: unknown,
  receiver: unknown,
): boolean {
  // The long way ends in `defineProperty`. A new property, which is the usual case, needs none of it.
  if (receiver !== this.proxy || property in target) return Reflect.set(target, property, value, receiver)
  try {
    ;(target as Record<Property, unknown>)[property] = value
  } catch {
    // It takes no new properties, which to ask beforehand costs as much as the rest.
    return false
  }
  this.holder.recordProperty('write', property, value)
  return true
}

/** Follows whichever object `property` holds in the course of a trace, as the carrier `name`. */
export function nestedBag(recorder: Recorder, property: string, name: string): NestedCarrier {
  const carrier = recorder.carrier(name)
  const watch: NestedCarrier['watch'] = (value, previous, trace, detail) => {
    try {
      const bag = WatchedBag.watch(recorder, carrier, value, trace)
      if (bag === undefined) return value
      bag.seed(previous === undefined ? undefined : WatchedBag.of(previous), detail)
      return bag.proxy
    } catch (error) {
      return contain(error) ?? value
    }
  }
  return { property, watch }
}

/** Private fields and built-in slots do not work through a proxy. */
export function isPlain(value: unknown): value is object {
  if (!isObject(value) || types.isProxy(value)) return false
  const prototype: object | null = Object.getPrototypeOf(value)
  if (prototype === Object.prototype) return true
  // Each realm has an `Object.prototype` of its own.
  return (
    prototype === null || (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'valueOf'))
  )
}
