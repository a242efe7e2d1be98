import type { Access } from '../trace/model.ts'
import { collectionSize, isMachinery, isObject, lookThrough, ownDescriptor } from './inert.ts'
import { LIMITS } from './limits.ts'
import { types } from './platform.ts'

export type Origin = NonNullable<Access['from']>

const tracked = new WeakMap<object, TrackedObject>()
let trackedCount = 0

/** A stored object, followed across traces so that changes to its own fields are noticed. */
export class TrackedObject {
  readonly ref = trackedCount++
  /** The step that last changed it. */
  changedBy: Origin | undefined
  readonly #object: object
  #fields: Map<string, unknown>

  private constructor(object: object) {
    this.#object = object
    this.#fields = fieldsOf(object)
  }

  /** Nothing for a value that has no fields worth following. */
  static of(value: unknown): TrackedObject | undefined {
    if (!isObject(value)) return undefined
    const object = lookThrough(value)
    const known = tracked.get(object)
    if (known) return known
    if (types.isProxy(object) || ArrayBuffer.isView(object)) return undefined
    if (types.isBoxedPrimitive(object) || types.isModuleNamespaceObject(object) || isMachinery(object)) {
      return undefined
    }
    const created = new TrackedObject(object)
    tracked.set(object, created)
    return created
  }

  /** The fields that differ from the last time that this was asked. */
  takeChanges(): string[] | undefined {
    const before = this.#fields
    const after = fieldsOf(this.#object)
    this.#fields = after
    const changed: string[] = []
    for (const [name, value] of after)
      if (!before.has(name) || !Object.is(before.get(name), value)) changed.push(name)
    for (const name of before.keys()) if (!after.has(name)) changed.push(name)
    return changed.length > 0 ? changed : undefined
  }
}

function fieldsOf(object: object): Map<string, unknown> {
  if (Array.isArray(object)) return new Map([['length', object.length]])
  if (types.isMap(object) || types.isSet(object)) return new Map([['size', collectionSize(object)]])
  const fields = new Map<string, unknown>()
  for (const name of Object.keys(object)) {
    if (fields.size === LIMITS.valueWidth) break
    fields.set(name, ownDescriptor(object, name)?.value)
  }
  return fields
}
