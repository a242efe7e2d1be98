import { ownDescriptor } from '../../recorder/inert.ts'
import type { Property } from './shared-accessors.ts'
import { defineStandIn } from './stand-ins.ts'

/** Lets what `base` has be reached from `front` without the cost of the proxy between them. */
export function addShortcuts(front: object, base: object): void {
  const inherited = [...descriptorsOf(base)].filter(([property]) => !Object.hasOwn(front, property))
  const getters = gettersFor(
    base,
    inherited.map(([property]) => property),
  )
  for (const [index, [property, descriptor]] of inherited.entries()) {
    function set(this: object, value: unknown): void {
      Reflect.set(base, property, value, this)
    }
    // A method is not copied, since tracers and mocks may yet patch it.
    const forwarder = { get: getters[index] as () => unknown, set, enumerable: descriptor.enumerable }
    if (typeof descriptor.value === 'function') defineStandIn(front, base, property, forwarder)
    else Object.defineProperty(front, property, descriptor)
  }
}

/** Own and inherited, but for those that every object has. */
function descriptorsOf(object: object): Map<Property, PropertyDescriptor> {
  const parent: object | null = Object.getPrototypeOf(object)
  if (!parent) return new Map()
  const own = Reflect.ownKeys(object).map((key) => [key, ownDescriptor(object, key) ?? {}] as const)
  return new Map([...descriptorsOf(parent), ...own])
}

/** V8 folds a getter away only if its code is its own, and not that of a hundred other closures. */
function gettersFor(base: object, properties: readonly Property[]): (() => unknown)[] {
  try {
    const getters = properties.map((_, index) => `(key => () => base[key])(keys[${index}])`)
    return new Function('base', 'keys', `return [${getters}]`)(base, properties)
  } catch {
    // The process forbids making code from strings.
    return properties.map((property) => () => Reflect.get(base, property))
  }
}
