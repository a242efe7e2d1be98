// Accessors on prototypes that stand in for inherited properties. Libraries of spies go by descriptors, and
// have to find those of the originals.
import { ownDescriptor, ownerOf } from '../../recorder/inert.ts'
import type { Property } from './shared-accessors.ts'

/** Taken before reflection.ts wraps it. */
const { defineProperty } = Reflect

/** By getter. */
const originals = new WeakMap<object, { readonly base: object; readonly property: Property }>()

interface StandIn extends Pick<PropertyDescriptor, 'set' | 'enumerable'> {
  get(): unknown
}

/** Gives `front` an accessor in the place of the property that `base` has or inherits. */
export function defineStandIn(front: object, base: object, property: Property, standIn: StandIn): void {
  originals.set(standIn.get, { base, property })
  defineProperty(front, property, { configurable: true, ...standIn })
}

/** Any descriptor but a stand-in's comes back as it is. */
export function describeOriginal(descriptor: PropertyDescriptor | undefined): PropertyDescriptor | undefined {
  const original = descriptor?.get && originals.get(descriptor.get)
  const owner = original && ownerOf(original.base, original.property)
  return owner ? describeOriginal(ownDescriptor(owner, original.property)) : descriptor
}

/** Runs `look` with the original in the place of any stand-in that `object` inherits. */
export function withOriginal<T>(object: object, property: Property, look: () => T): T {
  const owner = ownerOf(object, property)
  const standIn = owner && ownDescriptor(owner, property)
  const original = describeOriginal(standIn)
  if (!owner || !standIn || !original || original === standIn) return look()
  defineProperty(owner, property, { ...original, configurable: true })
  try {
    return look()
  } finally {
    defineProperty(owner, property, standIn)
  }
}
