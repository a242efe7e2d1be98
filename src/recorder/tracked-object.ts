import type { Access } from '../trace/model.ts'
import { hiddenField } from './hidden-field.ts'
import { collectionSize, isMachinery, lookThrough, ownValue } from './inert.ts'
import { LIMITS } from './limits.ts'
import { types } from './platform.ts'

export type Origin = NonNullable<Access['from']>

/** Names and values, by turns. */
type Fields = unknown[]

const tracked = hiddenField<TrackedObject>()
let trackedCount = 0

/** A stored object, followed across traces so that changes to its own fields are noticed. */
export class TrackedObject {
  readonly ref = trackedCount++
  /** The step that last changed it. */
  changedBy: Origin | undefined
  readonly #object: object
  readonly #isCollection: boolean
  #fields: Fields | undefined

  private constructor(object: object, isCollection: boolean) {
    this.#object = object
    this.#isCollection = isCollection
  }

  /** Nothing for a value that has no fields worth following. */
  static of(value: object): TrackedObject | undefined {
    const object = lookThrough(value)
    const known = tracked.get(object)
    if (known || types.isProxy(object)) return known
    const isPlain = Object.getPrototypeOf(object) === Object.prototype
    if (!isPlain && isOpaque(object)) return undefined
    const created = new TrackedObject(object, !isPlain && (types.isMap(object) || types.isSet(object)))
    tracked.set(object, created)
    return created
  }

  /** The fields that differ from the last time that this was asked. */
  takeChanges(): string[] | undefined {
    const before = this.#fields
    if (before && this.#isStill(before)) return undefined
    this.#fields = this.#read()
    return before && differences(before, this.#fields)
  }

  /** The usual case, which needs no new list. */
  #isStill(fields: Fields): boolean {
    const object = this.#object
    if (Array.isArray(object) || this.#isCollection) return fields[1] === this.#read()[1]
    const names = Object.keys(object)
    if (Math.min(names.length, LIMITS.valueWidth) * 2 !== fields.length) return false
    for (let index = 0; index < fields.length; index += 2) {
      const name = names[index / 2] as string
      if (name !== fields[index] || !Object.is(ownValue(object, name), fields[index + 1])) return false
    }
    return true
  }

  #read(): Fields {
    const object = this.#object
    if (Array.isArray(object)) return ['length', object.length]
    if (this.#isCollection) return ['size', collectionSize(object as Set<unknown>)]
    const fields: Fields = []
    for (const name of Object.keys(object)) {
      if (fields.push(name, ownValue(object, name)) === LIMITS.valueWidth * 2) break
    }
    return fields
  }
}

function isOpaque(object: object): boolean {
  return (
    ArrayBuffer.isView(object) ||
    types.isBoxedPrimitive(object) ||
    types.isModuleNamespaceObject(object) ||
    isMachinery(object)
  )
}

function differences(before: Fields, after: Fields): string[] | undefined {
  const [old, now] = [toMap(before), toMap(after)]
  const differs = (name: string): boolean =>
    old.has(name) !== now.has(name) || !Object.is(old.get(name), now.get(name))
  const changed = [...new Set([...now.keys(), ...old.keys()])].filter(differs)
  return changed.length > 0 ? changed : undefined
}

function toMap(fields: Fields): Map<string, unknown> {
  return new Map(fields.flatMap((name, index) => (index % 2 ? [] : [[name as string, fields[index + 1]]])))
}
