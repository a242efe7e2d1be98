import type { Property } from './shared-accessors.ts'

/**
 * Tells at one go that an object has lost none of its watched properties, where asking for each would cost that
 * many times as much at the end of every step. It suits objects that are built with all of their keys.
 */
export class RollCall {
  readonly #object: object
  #lastKeys: readonly string[] | undefined
  /** A watched property is one that `Object.keys` leaves out. */
  #isIncomplete = false

  constructor(object: object) {
    this.#object = object
  }

  add(property: Property, { enumerable }: PropertyDescriptor): void {
    this.#lastKeys = undefined
    if (typeof property === 'symbol' || !enumerable) this.#isIncomplete = true
  }

  /** True only if the keys are those of the last call. */
  findsAll(): boolean {
    if (this.#isIncomplete) return false
    const before = this.#lastKeys
    const keys = Object.keys(this.#object)
    this.#lastKeys = keys
    return before?.length === keys.length && before.every((key, index) => key === keys[index])
  }
}
