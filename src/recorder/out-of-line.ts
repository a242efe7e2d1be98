/**
 * The same function, but one that V8 does not copy into its callers. It would into each of the app's steps and of
 * Node's methods that reach it, and a request's time goes by how much code it touches.
 */
export function outOfLine<Self, First, Second, Result>(
  fn: (self: Self, first: First, second: Second) => Result,
): (self: Self, first: First, second: Second) => Result {
  // V8 sees through a variable that is only assigned once.
  let target = fn
  target = fn
  return (self, first, second) => Reflect.apply(target, undefined, [self, first, second])
}
