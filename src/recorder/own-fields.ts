import { isSame, ownValue } from './inert.ts'
import { LIMITS } from './limits.ts'

/** An object's enumerable fields at one moment. */
export interface OwnFields {
  readonly names: readonly string[]
  /** Of the first ones, up to a width. */
  readonly values: readonly unknown[]
}

/** To list the names of an object with more takes longer than all else that is done for a request. */
const MAX_LISTED_ANEW = 1_000

let vastObjects: WeakMap<object, readonly string[]> | undefined

/** For a vast object, such as a cache, those that it had when it was first seen, until it loses the first. */
function namesIn(object: object): readonly string[] {
  const known = vastObjects?.get(object)
  if (known !== undefined && Object.hasOwn(object, known[0] as string)) return known
  const names = Object.keys(object)
  if (names.length > MAX_LISTED_ANEW) vastObjects = (vastObjects ?? new WeakMap()).set(object, names)
  else if (known !== undefined) vastObjects?.delete(object)
  return names
}

export function readFields(object: object, width: number = LIMITS.valueWidth): OwnFields {
  const names = namesIn(object)
  const values = new Array<unknown>(Math.min(names.length, width))
  for (let index = 0; index < values.length; index++) values[index] = ownValue(object, names[index] as string)
  return { names, values }
}

/** The same as to compare with a new reading, which it does not have to make. */
export function stillHas(object: object, { names, values }: OwnFields): boolean {
  const present = namesIn(object)
  if (present.length !== names.length) return false
  for (let index = 0; index < values.length; index++) {
    const name = present[index] as string
    if (name !== names[index] || !isSame(ownValue(object, name), values[index])) return false
  }
  return true
}

export function differences(before: OwnFields, after: OwnFields): string[] | undefined {
  const [old, now] = [toMap(before), toMap(after)]
  const differs = (name: string): boolean =>
    old.has(name) !== now.has(name) || !Object.is(old.get(name), now.get(name))
  const changed = [...new Set([...now.keys(), ...old.keys()])].filter(differs)
  return changed.length > 0 ? changed : undefined
}

function toMap({ names, values }: OwnFields): Map<string, unknown> {
  return new Map(values.map((value, index) => [names[index] as string, value]))
}
