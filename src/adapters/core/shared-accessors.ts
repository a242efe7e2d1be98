import type { LiveKey } from '../../recorder/carrier.ts'
import { outOfLine } from '../../recorder/out-of-line.ts'

export type Property = string | symbol

/** What stands behind the accessors of one watched property. */
export interface Backing {
  read(receiver: unknown): unknown
  write(value: unknown, receiver: unknown): void
}

export interface AccessorTarget {
  backingOf(key: LiveKey): Backing | undefined
}

interface Accessors {
  get(this: object): unknown
  set(this: object, value: unknown): void
  readonly enumerable: true
  readonly configurable: true
}

/** A property and not a private field, since it has to be found through the app's own proxies too. */
export const TARGET: unique symbol = Symbol('typemap-devtools')

const EMPTY: object = Object.create(null)

const byKey = new Map<LiveKey, Accessors>()

/** The same pair for every object. With closures of its own, each request would get a hidden class of its own. */
export function accessorsFor(key: LiveKey, property: Property): Accessors {
  const known = byKey.get(key)
  return known === undefined ? createAccessors(key, property) : known
}

function createAccessors(key: LiveKey, property: Property): Accessors {
  const accessors: Accessors = {
    get(): unknown {
      return read(this, key, undefined)
    },
    set(value): void {
      // `Reflect.set` may name any receiver, which then gets the property as it would from a plain one.
      if (write(this, key, value) === false) Reflect.set(EMPTY, property, value, this)
    },
    enumerable: true,
    configurable: true,
  }
  byKey.set(key, accessors)
  return accessors
}

const read = outOfLine((receiver: object, key: LiveKey) => {
  const backing = backingIn(receiver, key)
  return backing === undefined ? undefined : backing.read(receiver)
})

const write = outOfLine((receiver: object, key: LiveKey, value: unknown) => {
  const backing = backingIn(receiver, key)
  if (backing === undefined) return false
  backing.write(value, receiver)
  return true
})

/** Nothing for an object that does not lead to a watched one. */
function backingIn(receiver: object | null, key: LiveKey): Backing | undefined {
  const target = receiver == null ? undefined : (receiver as { [TARGET]?: AccessorTarget })[TARGET]
  if (target === undefined) return undefined
  const backing = target.backingOf(key)
  return backing === undefined ? backingIn(Object.getPrototypeOf(receiver), key) : backing
}
