import type { LiveKey } from '../../recorder/carrier.ts'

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
  return byKey.get(key) ?? createAccessors(key)
}

function createAccessors(key: LiveKey): Accessors {
  const accessors: Accessors = {
    get(): unknown {
      return backingIn(this, key).read(this)
    },
    set(value): void {
      backingIn(this, key).write(value, this)
    },
    enumerable: true,
    configurable: true,
  }
  byKey.set(key, accessors)
  return accessors
}

/** For accessors that the app has copied to an object of its own. */
const NO_BACKING: Backing = { read() {}, write() {} }

function backingIn(receiver: object | null, key: LiveKey): Backing {
  const target = (receiver as { [TARGET]?: AccessorTarget } | null)?.[TARGET]
  if (target === undefined) return NO_BACKING
  return target.backingOf(key) ?? backingIn(Object.getPrototypeOf(receiver), key)
}
