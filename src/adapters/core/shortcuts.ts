import { ownDescriptor } from '../../recorder/inert.ts'
import { isUnderNodeTest } from './node-test.ts'
import type { Property } from './shared-accessors.ts'

/** By a shortcut's getter: the descriptor of the method that it leads to. */
const methods = new WeakMap<object, PropertyDescriptor>()

/** Lets what `base` has be reached from `front` without the cost of the proxy between them. */
export function addShortcuts(front: object, base: object): void {
  if (isUnderNodeTest()) return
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
    const forwarder = { get: getters[index], set, enumerable: descriptor.enumerable, configurable: true }
    const isMethod = typeof descriptor.value === 'function'
    if (isMethod) methods.set(forwarder.get as object, descriptor)
    Object.defineProperty(front, property, isMethod ? forwarder : descriptor)
  }
}

/** A shortcut as the method that it stands for, which is what a library of spies expects to find. */
export function describeShortcut(descriptor: PropertyDescriptor | undefined): PropertyDescriptor | undefined {
  const get = descriptor?.get
  const method = get && methods.get(get)
  return method ? { ...method, value: get() } : descriptor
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
