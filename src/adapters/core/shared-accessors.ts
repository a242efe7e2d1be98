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

const byKey = new Map<LiveKey, Accessors>()

/** The same pair for every object. With closures of its own, each request would get a hidden class of its own. */
export function accessorsFor(key: LiveKey): Accessors {
  const known = byKey.get(key)
  return known === undefined ? createAccessors(key) : known
}

function createAccessors(key: LiveKey): Accessors {
  const accessors: Accessors = {
    get(): unknown {
      return read(this, key, undefined)
    },
    set(value): void {
      write(this, key, value)
    },
    enumerable: true,
    configurable: true,
  }
  byKey.set(key, accessors)
  return accessors
}

const read = outOfLine((receiver: object, key: LiveKey) => backingIn(receiver, key).read(receiver))
const write = outOfLine((receiver: object, key: LiveKey, value: unknown) =>
  backingIn(receiver, key).write(value, receiver),
)

/** For accessors that the app has copied to an object of its own. */
const NO_BACKING: Backing = { read() {}, write() {} }

function backingIn(receiver: object | null, key: LiveKey): Backing {
  const target = receiver == null ? undefined : (receiver as { [TARGET]?: AccessorTarget })[TARGET]
  if (target === undefined) return NO_BACKING
  const backing = target.backingOf(key)
  return backing === undefined ? backingIn(Object.getPrototypeOf(receiver), key) : backing
}
