// Ways to look at the app's objects that run none of the app's code.
import { types } from './platform.ts'

/** Taken before the adapters wrap it. */
export const { getOwnPropertyDescriptor: ownDescriptor } = Object

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

/** As `Object.is`, which is a call where `===` is none, but zeros of either sign are the same. */
export function isSame(one: unknown, other: unknown): boolean {
  return one === other || Object.is(one, other)
}

/** The value of a data property, own or inherited. */
export function dataProperty(object: object, name: PropertyKey): unknown {
  for (let link: object | null = object; link && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
    const descriptor = ownDescriptor(link, name)
    if (descriptor) return descriptor.value
  }
  return undefined
}

/** Stands for a value that only a getter could give. */
export const BEHIND_GETTER: unique symbol = Symbol('getter')

export function ownValue(object: object, name: PropertyKey): unknown {
  const descriptor = ownDescriptor(object, name)
  if (descriptor === undefined) return undefined
  return descriptor.get === undefined ? descriptor.value : BEHIND_GETTER
}

const lookUpGetter: (index: number) => unknown = Reflect.get(Object.prototype, '__lookupGetter__')

/** The same for an array's item, whose descriptor takes three times as long to get. */
export function ownItem(array: readonly unknown[], index: number): unknown {
  if (!Object.hasOwn(array, index)) return undefined
  return lookUpGetter.call(array, index) === undefined ? array[index] : BEHIND_GETTER
}

/** The object itself or the nearest of its prototypes that has `name` as its own. */
export function ownerOf(object: object | null, name: PropertyKey): object | undefined {
  if (!object) return undefined
  return Object.hasOwn(object, name) ? object : ownerOf(Object.getPrototypeOf(object), name)
}

export function functionName(fn: unknown): string {
  const name = typeof fn === 'function' ? dataProperty(fn, 'name') : undefined
  return typeof name === 'string' ? name : ''
}

/** Nothing for a plain object. */
export function className(object: object): string | undefined {
  const prototype: object | null = Object.getPrototypeOf(object)
  if (prototype === Object.prototype) return undefined
  const name = prototype ? functionName(dataProperty(prototype, 'constructor')) : ''
  return name === '' || name === 'Object' ? undefined : name
}

/** Streams, sockets, pools and loggers: large, cyclic, and full of other requests' data. */
export function isMachinery(object: object): boolean {
  return (
    typeof dataProperty(object, 'emit') === 'function' && typeof dataProperty(object, 'on') === 'function'
  )
}

/** The built-in getter itself, which a subclass cannot override. */
export function builtInGetter(prototype: object, name: string): (object: object) => unknown {
  const get = ownDescriptor(prototype, name)?.get
  return (object) => get?.call(object)
}

const mapSize = builtInGetter(Map.prototype, 'size')
const setSize = builtInGetter(Set.prototype, 'size')

export function collectionSize(collection: ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>): number {
  return (types.isMap(collection) ? mapSize(collection) : setSize(collection)) as number
}
