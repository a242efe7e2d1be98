import { vm } from './platform.ts'

/** Makes each copy's text its own, since V8 may reuse what it has compiled from the same. */
let copyCount = 0

/**
 * A copy of a function that refers to nothing outside itself. V8 tunes all closures of one piece of source
 * together, and gives up when they see many kinds of object. It tunes each copy apart.
 *
 * @param works Tries the copy, since a bundler or a coverage tool may have rewritten the function.
 */
export function withOwnCode<Fn extends (...args: never[]) => unknown>(
  fn: Fn,
  works: (copy: Fn) => boolean,
): Fn {
  try {
    const copy = vm?.compileFunction(`'use strict'; return ${fn} // ${copyCount++}`)() as Fn | undefined
    return copy && works(copy) ? copy : fn
  } catch {
    return fn
  }
}
