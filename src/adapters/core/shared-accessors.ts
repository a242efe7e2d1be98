export type Property = string | symbol

/** What stands behind the accessors of a watched object. */
export interface AccessorTarget {
  holds(property: Property): boolean
  read(property: Property, receiver: unknown): unknown
  write(property: Property, value: unknown, receiver: unknown): void
}

interface Accessors {
  get(this: object): unknown
  set(this: object, value: unknown): void
  readonly enumerable: true
  readonly configurable: true
}

/** A property and not a private field, since it has to be found through the app's own proxies too. */
export const TARGET: unique symbol = Symbol('typemap-devtools')

const MAX_SHARED = 20_000
const byProperty = new Map<Property, Accessors>()

/** The same pair for every object. With closures of its own, each request would get a hidden class of its own. */
export function accessorsFor(property: Property): Accessors {
  const known = byProperty.get(property)
  if (known) return known
  const accessors: Accessors = {
    get(): unknown {
      return targetOf(this, property)?.read(property, this)
    },
    set(value): void {
      targetOf(this, property)?.write(property, value, this)
    },
    enumerable: true,
    configurable: true,
  }
  if (byProperty.size < MAX_SHARED) byProperty.set(property, accessors)
  return accessors
}

function targetOf(receiver: object | null, property: Property): AccessorTarget | undefined {
  const target = (receiver as { [TARGET]?: AccessorTarget } | null)?.[TARGET]
  return !target || target.holds(property) ? target : targetOf(Object.getPrototypeOf(receiver), property)
}
