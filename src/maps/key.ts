import { hook } from './observer.ts'

/** How the values under one key behave. */
export interface KeyOptions<T> {
  /** Makes what a read gives when nothing is stored. It runs on every such read, so requests never share it. */
  readonly default?: () => T
  /** Replaces structural comparison. */
  readonly equals?: (a: T, b: T) => boolean
  /** Replaces structural hashing. Equal values must hash alike. */
  readonly hash?: (value: T) => number
  /** Replaces structural cloning. */
  readonly clone?: (value: T) => T
  /** Replaces structural printing. */
  readonly print?: (value: T) => string
}

/** A key, whatever its value type. */
export interface Token<Name extends string = string> {
  readonly name: Name
  readonly [TOKEN]: TokenTraits
}

export interface TokenTraits extends KeyOptions<unknown> {
  /** The family that the key is a member of. */
  readonly family?: object
}

declare const VALUE: unique symbol

/** A key for values of type `T`. It equals only itself: its name is for people and for the compiler. */
export interface Key<in out T, Name extends string = string> extends Token<Name> {
  readonly [VALUE]: (value: T) => T
}

/** A key whose reads never miss. */
export interface KeyWithDefault<T, Name extends string = string> extends Key<T, Name> {
  readonly default: () => T
}

/** A key that has not been told its value type. */
export interface UntypedKey<Name extends string> extends Key<unknown, Name> {
  /** Gives the key its value type while its name stays known to the compiler, as a pipeline needs. */
  of<T>(): Key<T, Name>
}

/** Registered, so that a key from one loaded copy of this package works in a map from another. */
export const TOKEN: unique symbol = Symbol.for('typemap-devtools.key')

class TypeKey implements Token {
  readonly name: string
  readonly default: (() => unknown) | undefined
  readonly #traits: TokenTraits

  constructor(name: string, traits: TokenTraits) {
    this.name = name
    this.default = traits.default
    this.#traits = traits
  }

  get [TOKEN](): TokenTraits {
    return this.#traits
  }

  of(): this {
    return this
  }

  toString(): string {
    return this.name
  }
}

/**
 * Makes a key. Two keys are never equal, even with one name.
 *
 * @example
 * ```ts
 * const locale = key<string>('locale')
 * const tenant = key('tenant').of<string>() // keeps its name in its type, for pipelines
 * const retries = key('retries', { default: () => 3 })
 *
 * new TypeMap().get(retries) // => 3
 * ```
 */
export function key<T, const Name extends string = string>(
  name: Name,
  options: KeyOptions<T> & { readonly default: () => T },
): KeyWithDefault<T, Name>
export function key<T, const Name extends string = string>(
  name: Name,
  options?: KeyOptions<T>,
): unknown extends T ? UntypedKey<Name> : Key<T, Name>
export function key(name: string, options: KeyOptions<unknown> = {}): Token {
  checkDefinition(name, options)
  const token = createToken(name, options)
  hook.observer?.keyCreated(token)
  return token
}

export function createToken(name: string, traits: TokenTraits): Token {
  return new TypeKey(name, traits)
}

export function checkDefinition(name: unknown, options: { readonly default?: unknown }): void {
  if (typeof name !== 'string' || name === '') throw new TypeError('A key needs a name: a non-empty string.')
  if (options.default !== undefined && typeof options.default !== 'function') {
    throw new TypeError(`The default of ${name} must be a function that makes the value.`)
  }
}
