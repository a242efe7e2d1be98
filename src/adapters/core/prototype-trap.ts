import { INSPECT } from '../../recorder/discreet.ts'
import { types } from '../../recorder/platform.ts'
import { addField, type Definer, define, definerOf } from './add-field.ts'
import { toFastPrototype } from './dictionary-mode.ts'
import { TARGET } from './shared-accessors.ts'
import { type Property, type WatchedObject, watcherOf } from './watched-object.ts'

export interface TrapHooks {
  /** Neither `in` nor a proxy of the app's says which object was asked, so this has to guess. */
  asked(): WatchedObject | undefined
  /**
   * Hears of a new property of an object that is not watched. It may start to watch one that is being built, and
   * is true if it has made the property.
   */
  watchEarly?(object: object, property: Property, value: unknown): boolean
  /** Node or the framework keeps it there for itself. */
  isOwnField(property: Property): boolean
  /** Of those: only they know of it, and never ask for it with `in`. */
  isPrivate?(property: Property): boolean
}

/**
 * Puts a prototype behind `front` that stands in for `base`. Only lookups that find no own property come this
 * far, so it sees exactly the misses and the first writes of the watched objects that inherit from it.
 */
export function trapBehind(
  front: object,
  base: object,
  { asked, watchEarly, isOwnField, isPrivate }: TrapHooks,
): object {
  const behind = (receiver: unknown): WatchedObject | undefined =>
    types.isProxy(receiver) && receiver !== trap ? asked() : undefined
  /** Those that `base` lacks. Most that a request brings here are, and to look in `base` costs more than all else. */
  const ownFields = new Map<Property, Definer>()
  function learn(property: Property): void {
    if (!isOwnField(property)) return
    if (isPrivate?.(property)) reserveFields(front, [property])
    else ownFields.set(property, definerOf(property))
  }
  function getOther(target: object, property: Property, receiver: unknown): unknown {
    if (property in target) return Reflect.get(target, property, receiver)
    learn(property)
    const watcher = watcherOf(receiver)
    if (watcher && property === INSPECT) return () => showUnwatched(watcher)
    ;(watcher ?? behind(receiver))?.missed(property)
    return undefined
  }
  function setOther(target: object, property: Property, value: unknown, receiver: object): boolean {
    if (property in target || Object.hasOwn(receiver, property))
      return Reflect.set(target, property, value, receiver)
    learn(property)
    const watcher = watcherOf(receiver)
    if (watcher !== undefined) {
      if (watcher.home !== undefined || watchEarly === undefined) return watcher.create(property, value)
      return watcher.createReserved(property, value) || addField(receiver, property, value)
    }
    const proxied = behind(receiver)
    if (proxied !== undefined) return createThrough(receiver, proxied, property, value)
    return watchEarly?.(receiver, property, value) || addField(receiver, property, value)
  }
  const trap: object = new Proxy(Object.create(base) as object, {
    get(target, property, receiver): unknown {
      // Each promise that is resolved with the object asks for this.
      if (property === 'then' && !('then' in target)) return undefined
      return ownFields.has(property) ? undefined : getOther(target, property, receiver)
    },
    set(target, property, value, receiver): boolean {
      const Definer = ownFields.get(property)
      return Definer === undefined
        ? setOther(target, property, value, receiver)
        : define(Definer, receiver, value)
    },
    has(target, property): boolean {
      if (property in target) return true
      asked()?.missed(property)
      return false
    },
  })
  toFastPrototype(Object.setPrototypeOf(front, trap))
  return front
}

/** The app's proxy has its say, as it would without the trap. */
function createThrough(proxy: object, watcher: WatchedObject, property: Property, value: unknown): boolean {
  const descriptor = { value, writable: true, enumerable: true, configurable: true }
  return watcher.redefine(property, () => Reflect.defineProperty(proxy, property, descriptor))
}

/** Lets a constructor assign the `fields` that it gives every instance without reaching the trap behind `prototype`. */
export function reserveFields(prototype: object, fields: Iterable<Property>): void {
  for (const field of fields) {
    if (!Object.hasOwn(prototype, field))
      Object.defineProperty(prototype, field, { writable: true, configurable: true })
  }
}

const standIns = new WeakMap<object, object>()

/** Has `console.log` print values, not `[Getter/Setter]`. One stand-in per object lets it find cycles. */
function showUnwatched(watcher: WatchedObject): object {
  const { object } = watcher
  const standIn = standIns.get(object) ?? (Object.create(Object.getPrototypeOf(object)) as object)
  standIns.set(object, standIn)
  const properties: Property[] = Reflect.ownKeys(object).filter((property) => property !== TARGET)
  for (const property of Reflect.ownKeys(standIn)) Reflect.deleteProperty(standIn, property)
  for (const property of properties) {
    Reflect.defineProperty(standIn, property, { ...watcher.describe(property), configurable: true })
  }
  return standIn
}
