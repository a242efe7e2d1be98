import { isPlain, type Json, toJson } from './json.ts'
import { type Class, typeNameOf } from './map-key.ts'
import { nameOfType, type RuntimeType, validate } from './runtime-type.ts'
import { hasPrivateFields } from './shape.ts'

/** How the values under one key are serialized. */
export interface EntryOptions<T> {
  /** What the entry is called in JSON. It must outlive renames and minifiers, so it is never guessed. */
  readonly name: string
  /** Earlier names, which are read but not written. */
  readonly aliases?: readonly string[]
  /** Makes plain JSON data of a value. */
  readonly encode?: (value: T) => unknown
  /** The reverse of `encode`. Its parameter's annotation is taken on trust. */
  readonly decode?: (json: never) => T
  /** Checks each decoded value. A schema's output becomes the value. */
  readonly type?: RuntimeType
}

/** Instances stored under their own class travel as their fields, unless told otherwise. */
export function withClassDefaults(type: Class, options: EntryOptions<unknown>): EntryOptions<unknown> {
  if (options.encode && (options.decode || options.type)) return options
  if (hasPrivateFields(type.prototype)) {
    throw new TypeError(`${type.name} has private fields, so its entry needs an encode and a decode.`)
  }
  return {
    encode(value: unknown): unknown {
      const isExact = Object.getPrototypeOf(value) === type.prototype
      if (isExact && Object.prototype.toString.call(value) === '[object Object]')
        return { ...(value as object) }
      throw new TypeError(
        `${typeNameOf(value)} would not come back from its fields. Give an encode and a decode.`,
      )
    },
    decode(json: unknown): unknown {
      if (!isPlain(json))
        throw new TypeError(`Expected the fields of ${type.name}, but got ${typeNameOf(json)}.`)
      return Object.create(type.prototype, Object.getOwnPropertyDescriptors(json))
    },
    ...options,
  }
}

export function encodeValue({ encode }: EntryOptions<unknown>, value: unknown): Json | undefined {
  const plain = encode && value !== undefined ? encode(value) : value
  return plain === undefined ? undefined : toJson(plain)
}

export function decodeValue({ decode, type }: EntryOptions<unknown>, json: Json | undefined): unknown {
  // A copy, so that changes to the value do not reach the input or another map that was decoded from it.
  const plain = json === undefined ? undefined : toJson(json)
  const value = decode && plain !== undefined ? decode(plain as never) : plain
  const result = type ? validate(type, value) : { value }
  if (!result.issues) return result.value
  const reasons = result.issues.map((issue) => ` ${issue.message}`).join(';')
  throw new TypeError(`Expected ${nameOfType(type as RuntimeType)}, but got ${typeNameOf(value)}.${reasons}`)
}
