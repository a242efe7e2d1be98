import { inspect } from 'node:util'
import { TARGET } from './shared-accessors.ts'
import { type Property, type WatchedObject, watcherOf } from './watched-object.ts'

/**
 * A prototype that stands in for `base`. Only lookups that find no own property come this far, so it sees
 * exactly the misses and the first writes of the watched objects that inherit from it.
 *
 * `in` does not say which object was asked, so `asked` has to guess.
 */
export function trapPrototype(base: object, asked: () => WatchedObject | undefined): object {
  return new Proxy(Object.create(base) as object, {
    get(target, property, receiver): unknown {
      const value: unknown = Reflect.get(target, property, receiver)
      if (value !== undefined || property in target) return value
      const watcher = watcherOf(receiver)
      if (watcher && property === inspect.custom) return showUnwatched
      watcher?.missed(property)
      return undefined
    },
    set(target, property, value, receiver): boolean {
      const watcher =
        property in target || Object.hasOwn(receiver, property) ? undefined : watcherOf(receiver)
      return watcher ? watcher.create(property, value) : Reflect.set(target, property, value, receiver)
    },
    has(target, property): boolean {
      if (property in target) return true
      asked()?.missed(property)
      return false
    },
  })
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
function showUnwatched(this: object): object {
  const standIn = standIns.get(this) ?? (Object.create(Object.getPrototypeOf(this)) as object)
  standIns.set(this, standIn)
  const properties: Property[] = Reflect.ownKeys(this).filter((property) => property !== TARGET)
  for (const property of Reflect.ownKeys(standIn)) Reflect.deleteProperty(standIn, property)
  for (const property of properties) {
    Reflect.defineProperty(standIn, property, { ...watcherOf(this)?.describe(property), configurable: true })
  }
  return standIn
}
