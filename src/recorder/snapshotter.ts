import { HIDDEN, hideSecrets, isSecretName } from '../trace/secrets.ts'
import type { Described, Fields, List, Snapshot } from '../trace/snapshot.ts'
import {
  BEHIND_GETTER,
  builtInGetter,
  className,
  collectionSize,
  dataProperty,
  functionName,
  isMachinery,
  lookThrough,
  ownDescriptor,
  ownValue,
} from './inert.ts'
import { LIMITS } from './limits.ts'
import { types } from './platform.ts'
import { areValuesWithheld, permittedName } from './withholding.ts'

/** A secret that starts before the cut must be whole to be recognised. */
const SECRET_OVERHANG = 2_000
const SESSION = /session$/i
const MAX_KNOWN_FIELDS = 2_000

/** The objects whose description gives their value away. */
const TELLING_LEAVES: readonly Described['type'][] = ['date', 'regexp', 'error']

const typedArrayLength = builtInGetter(Object.getPrototypeOf(Uint8Array.prototype), 'byteLength')
const regExpSource = builtInGetter(RegExp.prototype, 'source')

/** Takes the bounded, redacted pictures of one trace's values. It runs no getter and no proxy trap. */
export class Snapshotter {
  #tags: Map<unknown, number> | undefined
  readonly #ancestors: object[] = []
  #budget = 0
  /** Of the key or field whose value is being looked at. */
  #name = ''

  /** `name` is that of the key which holds the value. */
  take(value: unknown, isSecret: boolean, name = ''): Snapshot {
    this.#name = name
    this.#budget = LIMITS.valueSize
    if (this.#ancestors.length > 0) this.#ancestors.length = 0
    return this.#any(value, isSecret || areValuesWithheld)
  }

  #any(value: unknown, isSecret: boolean): Snapshot {
    switch (typeof value) {
      case 'string':
        return isSecret && value !== '' ? this.#redacted(value) : this.#string(value)
      case 'number':
        if (isSecret) return this.#redacted(value)
        return Number.isFinite(value) ? value : described('number', String(value))
      case 'bigint':
        return isSecret ? this.#redacted(value) : described('bigint', String(value))
      case 'boolean':
        return areValuesWithheld ? this.#redacted(value) : value
      case 'undefined':
        return described('undefined', 'undefined')
      case 'symbol':
        return isSecret ? this.#redacted(value) : described('symbol', hideSecrets(value.toString()))
      case 'function':
        return described('function', functionName(value))
      default:
        return value === null ? null : this.#object(lookThrough(value as object), isSecret)
    }
  }

  #string(value: string): Snapshot {
    const head = value.slice(0, LIMITS.stringLength + SECRET_OVERHANG)
    const safe = hideSecrets(head)
    if (safe !== head) return this.#redacted(value)
    return value.length > LIMITS.stringLength ? described('string', value) : value
  }

  #redacted(value: unknown, of: string = typeof value): Snapshot {
    this.#tags ??= new Map()
    const tag = this.#tags.get(value) ?? this.#tags.size
    this.#tags.set(value, tag)
    return { type: 'redacted', of, tag }
  }

  #object(value: object, isSecret: boolean): Snapshot {
    if (types.isProxy(value)) return described('opaque', 'Proxy')
    const prototype: unknown = Object.getPrototypeOf(value)
    const leaf =
      prototype === Object.prototype || prototype === Array.prototype ? undefined : describeLeaf(value)
    if (leaf)
      return isSecret && TELLING_LEAVES.includes(leaf.type) ? this.#redacted(leaf.text, leaf.type) : leaf
    if (this.#ancestors.includes(value)) return described('circular', className(value) ?? 'Object')
    this.#ancestors.push(value)
    const snapshot = this.#container(value, prototype === Object.prototype, isSecret)
    this.#ancestors.pop()
    return snapshot
  }

  #container(value: object, isPlain: boolean, isSecret: boolean): List | Fields {
    if (Array.isArray(value)) return this.#array(value, isSecret)
    if (!isPlain && types.isSet(value)) return this.#set(value, isSecret)
    if (!isPlain && types.isMap(value)) return this.#map(value, isSecret)
    const names = Object.keys(value)
    const holderName = this.#name
    const fields: Fields['fields'] = []
    for (const name of names) {
      if (!this.#hasRoom(fields)) break
      const field = fieldOf(name)
      const isHidden = isSecret || field.isSecret || (name === 'id' && fieldOf(holderName).isSession)
      this.#name = name
      fields.push([field.shown, this.#own(value, name, isHidden)])
    }
    const more = leftOut(names.length, fields)
    return { type: 'object', className: isPlain ? undefined : className(value), fields, more }
  }

  #array(array: readonly unknown[], isSecret: boolean): List {
    const items: Snapshot[] = []
    for (let index = 0; index < array.length && this.#hasRoom(items); index++) {
      const isHidden = isSecret || followsSecretName(array, index)
      items.push(this.#own(array, index, isHidden))
    }
    return { type: 'array', items, more: leftOut(array.length, items) }
  }

  #set(set: ReadonlySet<unknown>, isSecret: boolean): List {
    const items: Snapshot[] = []
    for (const item of Set.prototype.values.call(set)) {
      if (!this.#hasRoom(items)) break
      items.push(this.#any(item, isSecret))
    }
    return { type: 'set', items, more: leftOut(collectionSize(set), items) }
  }

  #map(map: ReadonlyMap<unknown, unknown>, isSecret: boolean): Fields {
    const fields: Fields['fields'] = []
    for (const [key, item] of Map.prototype.entries.call(map)) {
      if (!this.#hasRoom(fields)) break
      const name = Object(key) === key ? `(${typeof key})` : String(key)
      fields.push([isSecret ? HIDDEN : shortText(name), this.#any(item, isSecret || isSecretName(name))])
    }
    return { type: 'map', fields, more: leftOut(collectionSize(map), fields) }
  }

  #own(owner: object, name: PropertyKey, isSecret: boolean): Snapshot {
    const value = ownValue(owner, name)
    return value === BEHIND_GETTER ? described('getter', '(getter)') : this.#any(value, isSecret)
  }

  /** For one more member beside those `taken`, which it then counts. */
  #hasRoom(taken: readonly unknown[]): boolean {
    const depth = this.#ancestors.length
    if (depth > LIMITS.valueDepth) return false
    // The top level always shows, because it is the value's shape.
    const isSpent = this.#budget-- <= 0 && depth > 1
    return !isSpent && taken.length < LIMITS.valueWidth
  }
}

/** Cut to length, with its secrets blanked out. */
export function shortText(text: string): string {
  return cut(hideSecrets(text.slice(0, LIMITS.textLength + SECRET_OVERHANG)), LIMITS.textLength)
}

export function fieldName(name: string): string {
  return shortText(permittedName(name))
}

/** In a pair, or in a flat list of names and values such as `rawHeaders`. */
function followsSecretName(list: readonly unknown[], index: number): boolean {
  const name: unknown = index % 2 === 1 && ownDescriptor(list, index - 1)?.value
  return typeof name === 'string' && /^[\w-]{1,64}$/.test(name) && isSecretName(name)
}

interface Field {
  readonly shown: string
  readonly isSecret: boolean
  /** The `id` of what it holds is a secret. */
  readonly isSession: boolean
}

const knownFields = new Map<string, Field>()

/** Remembered, since the same few names come with every request. */
function fieldOf(name: string): Field {
  const known = knownFields.get(name)
  if (known) return known
  const field = { shown: fieldName(name), isSecret: isSecretName(name), isSession: SESSION.test(name) }
  if (knownFields.size === MAX_KNOWN_FIELDS) knownFields.clear()
  if (name.length <= LIMITS.textLength) knownFields.set(name, field)
  return field
}

function describeLeaf(value: object): Described | undefined {
  if (types.isTypedArray(value)) {
    return described('binary', `${className(value)}(${typedArrayLength(value)} bytes)`)
  }
  if (types.isAnyArrayBuffer(value) || types.isDataView(value))
    return described('binary', `${className(value)}`)
  if (types.isDate(value)) {
    const time = Date.prototype.getTime.call(value)
    return described('date', Number.isNaN(time) ? 'Invalid Date' : new Date(time).toISOString())
  }
  if (types.isRegExp(value)) return described('regexp', shortText(`/${regExpSource(value)}/`))
  if (types.isNativeError(value)) {
    const message = dataProperty(value, 'message')
    return described('error', `${className(value)}: ${typeof message === 'string' ? shortText(message) : ''}`)
  }
  const isOpaque =
    types.isPromise(value) ||
    types.isBoxedPrimitive(value) ||
    types.isModuleNamespaceObject(value) ||
    isMachinery(value)
  return isOpaque ? described('opaque', className(value) ?? 'Object') : undefined
}

function described(type: Described['type'], text: string): Described {
  return { type, text: cut(text, type === 'string' ? LIMITS.stringLength : LIMITS.textLength) }
}

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}

function leftOut(total: number, taken: readonly unknown[]): number | undefined {
  return total > taken.length ? total - taken.length : undefined
}
