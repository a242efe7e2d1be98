import { Host } from '../../recorder/hidden-field.ts'
import type { Property } from './shared-accessors.ts'

export type Definer = new (object: object) => unknown

const MAX_DEFINERS = 1_000
const definers = new Map<Property, Definer>()
let pending: unknown

/**
 * Gives an object an ordinary property that it does not have yet, whatever it inherits. A class field does
 * that six times as fast as `defineProperty`.
 */
export function addField(object: object, property: Property, value: unknown): boolean {
  return define(definerOf(property), object, value)
}

export function definerOf(property: Property): Definer {
  return definers.get(property) ?? createDefiner(property)
}

/** The same for a caller that keeps the property's definer. */
export function define(Definer: Definer, object: object, value: unknown): boolean {
  pending = value
  try {
    new Definer(object)
    return true
  } catch (error) {
    if (Object.isExtensible(object)) throw error
    return false
  } finally {
    pending = undefined
  }
}

function createDefiner(property: Property): Definer {
  class Definer extends Host {
    [property] = pending

    // The implicit one would spread its arguments.
    constructor(object: object) {
      super(object)
    }
  }
  if (definers.size < MAX_DEFINERS) definers.set(property, Definer)
  return Definer
}
