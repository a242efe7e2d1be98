import { isObject } from '../../recorder/inert.ts'

const { defineProperty } = Reflect
const [FIRST, SECOND] = [Symbol(), Symbol()]
const PLACEHOLDER = { value: 0, configurable: true }
/** From V8 13 on, such objects share their hidden classes, and a hash table would only slow them. */
const isWorthIt = Number.parseInt(process.versions.v8, 10) < 13 && !process.versions.bun

/**
 * Has V8 keep an object's properties in a hash table, which changes nothing that code can see. Once its
 * prototype has been swapped, as Express does to every request, each property that is added to an object
 * otherwise makes a hidden class that no other object shares. Deleting any property but the last brings it about.
 */
export function toDictionary(object: unknown): void {
  if (!isWorthIt || !isObject(object) || !Object.isExtensible(object)) return
  for (const property of [FIRST, SECOND]) defineProperty(object, property, PLACEHOLDER)
  for (const property of [FIRST, SECOND]) Reflect.deleteProperty(object, property)
}

/**
 * The reverse, for a prototype that is put into a chain which is already in use. V8 would leave it a hash table,
 * and then not optimise any code that looks through it. Listing an heir's keys brings it about.
 */
export function toFastPrototype(prototype: object): void {
  for (const _key in Object.create(prototype)) break
}
