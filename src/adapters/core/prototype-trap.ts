import { INSPECT } from '../../recorder/discreet.ts'
import { types } from '../../recorder/platform.ts'
import { addField } from './add-field.ts'
import { toFastPrototype } from './dictionary-mode.ts'
import { TARGET } from './shared-accessors.ts'
import { type Property, type WatchedObject, watcherOf } from './watched-object.ts'

export interface TrapHooks {
  /** Neither `in` nor a proxy of the app's says which object was asked, so this has to guess. */
  asked(): WatchedObject | undefined
  /** Sees what is assigned to an object that is not watched, and gives true when it has made the property. */
  createEarly?(object: object, property: Property, value: unknown): boolean | undefined
  /** Node or the framework keeps it there for itself. */
  isOwnField(property: Property): boolean
  /** Only they know of it, and never ask for it with `in`. */
  isPrivate?(property: Property): boolean
}

/**
 * Puts a prototype behind `front` that stands in for `base`. Only lookups that find no own property come this
 * far, so it sees exactly the misses and the first writes of the watched objects that inherit from it.
 */
export function trapBehind(
  front: object,
  base: object,
  { asked, createEarly, isOwnField, isPrivate }: TrapHooks,
): object {
  const behind = (receiver: unknown): WatchedObject | undefined =>
    types.isProxy(receiver) && receiver !== trap ? asked() : undefined
  const ownFields = new Set<Property>()
  function learn(property: Property): void {
    if (isPrivate?.(property)) reserveFields(front, [property])
    else if (isOwnField(property)) ownFields.add(property)
  }
  const trap: object = new Proxy(Object.create(base) as object, {
    get(target, property, receiver): unknown {
      // Each promise that is resolved with the object asks for this.
      if (property === 'then' && !('then' in target)) return undefined
      if (ownFields.has(property) || property in target) return Reflect.get(target, property, receiver)
      learn(property)
      const watcher = watcherOf(receiver)
      if (watcher && property === INSPECT) return () => showUnwatched(watcher)
      ;(watcher ?? behind(receiver))?.missed(property)
      return undefined
    },
    set(target, property, value, receiver): boolean {
      if (property in target || Object.hasOwn(receiver, property))
        return Reflect.set(target, property, value, receiver)
      if (ownFields.has(property)) return addField(receiver, property, value)
      learn(property)
      const watcher = watcherOf(receiver)
      const proxied = watcher ? undefined : behind(receiver)
      if (proxied) return createThrough(receiver, proxied, property, value)
      if (watcher?.holder.home || !createEarly)
        return watcher?.create(property, value) ?? addField(receiver, property, value)
      return createEarly(receiver, property, value) || addField(receiver, property, value)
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
