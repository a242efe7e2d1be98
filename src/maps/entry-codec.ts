import { checkOptions } from './check-options.ts'
import { isPlain, type Json, toJson } from './json.ts'
import { type Class, typeNameOf } from './map-key.ts'
import { nameOfType, type RuntimeType, validate } from './runtime-type.ts'
import { hasPrivateFields, isObject, shapeOf } from './shape.ts'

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

/** Says what the compiler would have said to a JavaScript user, before any data is written wrongly. */
export function checkEntryOptions(label: string, options: EntryOptions<unknown>): void {
  if (!isName(options?.name)) throw new TypeError(`${label} needs a name to be serialized.`)
  checkOptions(options, ['name', 'aliases', 'encode', 'decode', 'type'])
  const { aliases = [] } = options
  if (!Array.isArray(aliases) || !aliases.every(isName)) {
    throw new TypeError(`The aliases of ${label} must be an array of names.`)
  }
}

function isName(name: unknown): boolean {
  return typeof name === 'string' && name !== ''
}

/** Instances stored under their own class travel as their fields, unless told otherwise. */
export function withClassDefaults(owner: Class, options: EntryOptions<unknown>): EntryOptions<unknown> {
  if (options.encode && (options.decode || options.type)) return options
  if (hasPrivateFields(owner.prototype)) {
    throw new TypeError(`${owner.name} has private fields, so its entry needs an encode and a decode.`)
  }
  const encode = options.encode ?? ((instance: unknown) => fieldsOf(owner, instance))
  if (options.decode) return { ...options, encode }
  // A schema comes first, because its output is a plain object again.
  const schema = options.type && '~standard' in options.type ? options.type : undefined
  const decode = (json: unknown): unknown => revive(owner, conform(schema, json))
  return { ...options, encode, decode, type: schema ? undefined : options.type }
}

function fieldsOf(owner: Class, instance: unknown): object {
  const isExact = isObject(instance) && Object.getPrototypeOf(instance) === owner.prototype
  if (isExact && shapeOf(instance).kind === 'fields') return { ...instance }
  throw new TypeError(
    `${typeNameOf(instance)} would not come back from its fields. Give an encode and a decode.`,
  )
}

function revive(owner: Class, fields: unknown): unknown {
  if (isPlain(fields)) return Object.create(owner.prototype, Object.getOwnPropertyDescriptors(fields))
  if (fields instanceof owner) return fields
  throw new TypeError(`Expected the fields of ${owner.name}, but got ${typeNameOf(fields)}.`)
}

export function encodeValue({ encode }: EntryOptions<unknown>, value: unknown): Json | undefined {
  const plain = encode && value !== undefined ? encode(value) : value
  return plain === undefined ? undefined : toJson(plain)
}

export function decodeValue({ decode, type }: EntryOptions<unknown>, json: unknown): unknown {
  // A copy, so that changes to the value do not reach the input or another map that was decoded from it.
  const plain = json === undefined ? undefined : toJson(json)
  return conform(type, decode && plain !== undefined ? decode(plain as never) : plain)
}

function conform(type: RuntimeType | undefined, value: unknown): unknown {
  const result = type ? validate(type, value) : { value }
  if (!result.issues) return result.value
  const reasons = result.issues.map((issue) => ` ${issue.message}`).join(';')
  throw new TypeError(`Expected ${nameOfType(type as RuntimeType)}, but got ${typeNameOf(value)}.${reasons}`)
}
