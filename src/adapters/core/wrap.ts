import { attempt } from '../../recorder/guard.ts'
import type { AnyFunction } from '../../recorder/scopes.ts'
import { lookThrough, markTransparent } from '../../recorder/transparency.ts'

export type { AnyFunction }

/** Runs in place of a function. `proceed` calls the function itself, with `args` as they then stand. */
export type Around<Self, Args> = (self: Self, args: Args, proceed: () => unknown) => unknown

/** A stand-in with the function's own name, length, text and properties. */
export function wrapFunction<Fn extends AnyFunction, Self, Args extends unknown[]>(
  fn: Fn,
  around: Around<Self, Args>,
): Fn {
  return interceptCalls(fn, (target, self: Self, args: Args) =>
    around(self, args, () => Reflect.apply(target, self, args)),
  )
}

/** The same for what runs at every step of every request: `apply` makes the call, and needs no closure for it. */
export function interceptCalls<Fn extends AnyFunction, Self, Args extends unknown[]>(
  fn: Fn,
  apply: (fn: Fn, self: Self, args: Args) => unknown,
): Fn {
  const wrapper = new Proxy<Fn>(fn, { apply, get: propertyOfWrapped })
  markTransparent(wrapper, lookThrough(fn))
  return wrapper
}

/** Cheaper to call than a proxy, for a stand-in that only the framework gets. It inherits name, length and properties. */
export function disguisedAs<Fn extends AnyFunction>(fn: Fn, standIn: AnyFunction): Fn {
  for (const property of ['name', 'length']) Reflect.deleteProperty(standIn, property)
  markTransparent(standIn, lookThrough(fn))
  return Object.setPrototypeOf(standIn, fn)
}

function propertyOfWrapped(fn: AnyFunction, property: PropertyKey): unknown {
  return property === 'toString' ? () => fn.toString() : Reflect.get(fn, property)
}

export function isWrapped(fn: unknown): boolean {
  return typeof fn === 'function' && lookThrough(fn) !== fn
}

/** Wraps whichever of the named methods `owner` has. An inherited one gains no enumerable shadow. */
export function wrapMethods<Self, Args extends unknown[] = unknown[]>(
  owner: object,
  names: readonly string[],
  around: Around<Self, Args>,
): void {
  for (const name of names) putMethod(owner, name, (method) => wrapFunction(method, around))
}

/** The same for a framework's method that every request calls: `standIn` gives a function that makes the call. */
export function replaceMethod(
  owner: object,
  name: string,
  standIn: (method: AnyFunction) => AnyFunction,
): void {
  putMethod(owner, name, (method) => {
    const showText = { value: () => method.toString(), writable: true, configurable: true }
    return disguisedAs(method, Object.defineProperty(standIn(method), 'toString', showText))
  })
}

function putMethod(owner: object, name: string, wrap: (method: AnyFunction) => AnyFunction): void {
  const method: unknown = Reflect.get(owner, name)
  if (typeof method !== 'function') return
  const value = wrap(method as AnyFunction)
  if (Object.hasOwn(owner, name)) Reflect.set(owner, name, value)
  else Reflect.defineProperty(owner, name, { value, writable: true, configurable: true })
}

/** Has `note` see each call of the named methods that has succeeded. */
export function afterMethods<Self, Result = unknown>(
  owner: object,
  names: readonly string[],
  note: (self: Self, args: unknown[], result: Result) => void,
): void {
  wrapMethods<Self>(owner, names, (self, args, proceed) => {
    const result = proceed()
    attempt(() => note(self, args, result as Result))
    return result
  })
}

/** Gives a test that holds for each object only the first time that it is asked. */
export function firstTimes(): (object: object) => boolean {
  const seen = new WeakSet<object>()
  return (object) => !seen.has(object) && seen.add(object) !== undefined
}
