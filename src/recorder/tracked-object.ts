import type { Access } from '../trace/model.ts'
import { hiddenField } from './hidden-field.ts'
import { collectionSize, isMachinery, isObject, lookThrough, ownDescriptor } from './inert.ts'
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
  static of(value: unknown): TrackedObject | undefined {
    if (!isObject(value)) return undefined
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
    const after = this.#read()
    this.#fields = after
    if (
      !before ||
      (before.length === after.length && after.every((item, index) => Object.is(item, before[index])))
    )
      return undefined
    const [old, now] = [toMap(before), toMap(after)]
    const differs = (name: string): boolean =>
      old.has(name) !== now.has(name) || !Object.is(old.get(name), now.get(name))
    const changed = [...new Set([...now.keys(), ...old.keys()])].filter(differs)
    return changed.length > 0 ? changed : undefined
  }

  #read(): Fields {
    const object = this.#object
    if (Array.isArray(object)) return ['length', object.length]
    if (this.#isCollection) return ['size', collectionSize(object as Set<unknown>)]
    const fields: Fields = []
    for (const name of Object.keys(object)) {
      if (fields.push(name, ownDescriptor(object, name)?.value) === LIMITS.valueWidth * 2) break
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

function toMap(fields: Fields): Map<string, unknown> {
  return new Map(fields.flatMap((name, index) => (index % 2 ? [] : [[name as string, fields[index + 1]]])))
}
