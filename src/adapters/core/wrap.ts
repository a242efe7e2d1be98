export type AnyFunction = (...args: never[]) => unknown

/** Runs in place of a function. `proceed` calls the function itself, with `args` as they then stand. */
export type Around<Self, Args> = (self: Self, args: Args, proceed: () => unknown) => unknown

/** A stand-in with the function's own name, length and properties. */
export function wrapFunction<Fn extends AnyFunction, Self, Args extends unknown[]>(
  fn: Fn,
  around: Around<Self, Args>,
): Fn {
  return new Proxy(fn, {
    apply: (target, self: Self, args: Args) => around(self, args, () => Reflect.apply(target, self, args)),
  })
}

/** Wraps whichever of the named methods `owner` has. */
export function wrapMethods<Self, Args extends unknown[] = unknown[]>(
  owner: object,
  names: readonly string[],
  around: Around<Self, Args>,
): void {
  for (const name of names) {
    const method: unknown = Reflect.get(owner, name)
    if (typeof method === 'function') Reflect.set(owner, name, wrapFunction(method as AnyFunction, around))
  }
}
