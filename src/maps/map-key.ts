import { type Key, TOKEN, type Token, type TokenTraits } from './key.ts'

export type Class<T = unknown> = abstract new (...args: never) => T

/** Whatever a value can be stored under: a token, a class, a string or a number. */
export type MapKey = Token | Class | string | number

declare const BY_MARKER: unique symbol

/** A value type that depends on the marker of the map that holds it. */
export interface ByMarker<Types> {
  readonly [BY_MARKER]: Types
}

/** The type of the value under `K`, in a map marked `Marker`. */
export type ValueOf<K, Marker = unknown> =
  K extends Key<infer T> ? Resolve<T, Marker> : K extends Class<infer T> ? T : unknown

type Resolve<T, Marker> = 0 extends 1 & T
  ? T
  : [T] extends [ByMarker<infer Types>]
    ? Types[Marker & keyof Types]
    : T

export function traitsOf(key: unknown): TokenTraits | undefined {
  return (key as Partial<Token> | undefined)?.[TOKEN]
}

export function nameOf(key: MapKey): string {
  return typeof key === 'string' || typeof key === 'number' ? `${key}` : key.name || '(anonymous class)'
}

/** An `undefined` key is nearly always an import cycle or a typo, and must not pass for a miss. */
export function checkKey(key: unknown): void {
  if (traitsOf(key) || typeof key === 'string') return
  if (typeof key === 'function' ? key.prototype : typeof key === 'number' && !Number.isNaN(key)) return
  const given = key && typeof key === 'object' ? 'an object' : key instanceof Function ? 'a function' : key
  throw new TypeError(`Expected a key(), a class, a string or a number as the key, but got ${String(given)}.`)
}
