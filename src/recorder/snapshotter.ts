import { HIDDEN, hideSecrets, isSecretName } from '../trace/secrets.ts'
import type { Described, Fields, List, Snapshot } from '../trace/snapshot.ts'
import {
  builtInGetter,
  className,
  collectionSize,
  dataProperty,
  functionName,
  isMachinery,
  lookThrough,
  ownDescriptor,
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
    const leaf = describeLeaf(value)
    if (leaf)
      return isSecret && TELLING_LEAVES.includes(leaf.type) ? this.#redacted(leaf.text, leaf.type) : leaf
    if (this.#ancestors.includes(value)) return described('circular', className(value) ?? 'Object')
    this.#ancestors.push(value)
    const snapshot = this.#container(value, isSecret)
    this.#ancestors.pop()
    return snapshot
  }

  #container(value: object, isSecret: boolean): List | Fields {
    if (Array.isArray(value)) {
      const items = this.#some(Array.prototype.keys.call(value), (index) =>
        this.#own(value, index, isSecret || followsSecretName(value, index)),
      )
      return { type: 'array', items, ...leftOut(value.length, items) }
    }
    const isPlain = Object.getPrototypeOf(value) === Object.prototype
    if (!isPlain && types.isSet(value)) {
      const items = this.#some(Set.prototype.values.call(value), (item) => this.#any(item, isSecret))
      return { type: 'set', items, ...leftOut(collectionSize(value), items) }
    }
    if (!isPlain && types.isMap(value)) {
      const fields = this.#some(
        Map.prototype.entries.call(value),
        ([key, item]): Fields['fields'][number] => {
          const name = Object(key) === key ? `(${typeof key})` : String(key)
          return [isSecret ? HIDDEN : shortText(name), this.#any(item, isSecret || isSecretName(name))]
        },
      )
      return { type: 'map', fields, ...leftOut(collectionSize(value), fields) }
    }
    const names = Object.keys(value)
    const isSession = names.includes('id') && SESSION.test(this.#name)
    const fields = this.#some(names, (name): Fields['fields'][number] => {
      const field = fieldOf(name)
      this.#name = name
      return [field.shown, this.#own(value, name, isSecret || field.isSecret || (isSession && name === 'id'))]
    })
    return { type: 'object', className: className(value), fields, ...leftOut(names.length, fields) }
  }

  #own(owner: object, name: PropertyKey, isSecret: boolean): Snapshot {
    const descriptor = ownDescriptor(owner, name)
    return descriptor?.get ? described('getter', '(getter)') : this.#any(descriptor?.value, isSecret)
  }

  #some<In, Out>(members: Iterable<In>, picture: (member: In) => Out): Out[] {
    const taken: Out[] = []
    if (this.#ancestors.length > LIMITS.valueDepth) return taken
    for (const member of members) {
      // The top level always shows, because it is the value's shape.
      const isSpent = this.#budget-- <= 0 && this.#ancestors.length > 1
      if (isSpent || taken.length === LIMITS.valueWidth) break
      taken.push(picture(member))
    }
    return taken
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

const knownFields = new Map<string, { shown: string; isSecret: boolean }>()

/** Remembered, since the same few names come with every request. */
function fieldOf(name: string): { shown: string; isSecret: boolean } {
  const known = knownFields.get(name)
  if (known) return known
  const field = { shown: fieldName(name), isSecret: isSecretName(name) }
  if (knownFields.size === MAX_KNOWN_FIELDS) knownFields.clear()
  if (name.length <= LIMITS.textLength) knownFields.set(name, field)
  return field
}

function describeLeaf(value: object): Described | undefined {
  if (types.isProxy(value)) return described('opaque', 'Proxy')
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || prototype === Array.prototype) return undefined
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

function leftOut(total: number, taken: readonly unknown[]): { more?: number } {
  return total > taken.length ? { more: total - taken.length } : {}
}
