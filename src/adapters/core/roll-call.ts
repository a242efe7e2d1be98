import type { Property } from './shared-accessors.ts'

/**
 * Tells at one go that an object has lost none of its watched properties, where asking for each would cost that
 * many times as much at the end of every step. It suits objects that are built with all of their keys.
 */
export class RollCall {
  readonly #object: object
  #count = -1
  #lastKey: string | undefined
  /** A watched property is one that `Object.keys` leaves out. */
  #isIncomplete = false

  constructor(object: object) {
    this.#object = object
  }

  add(property: Property, { enumerable }: PropertyDescriptor): void {
    this.#count = -1
    if (typeof property === 'symbol' || !enumerable) this.#isIncomplete = true
  }

  /** True only if the keys are those of the last call. One that made up for a lost one would be the last. */
  findsAll(): boolean {
    if (this.#isIncomplete) return false
    const keys = Object.keys(this.#object)
    const isSame = keys.length === this.#count && keys[keys.length - 1] === this.#lastKey
    this.#count = keys.length
    this.#lastKey = keys[keys.length - 1]
    return isSame
  }
}
