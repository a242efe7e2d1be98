import { withOwnCode } from './own-code.ts'

/**
 * Its constructor gives back its argument, on which a subclass then defines its fields. It extends a class so
 * that no instance is made only to be thrown away.
 */
export class Host extends (Object as new () => object) {
  // @ts-expect-error It has no use for `this`.
  // biome-ignore lint/correctness/noUnreachableSuper: the same
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is how a private field gets onto a foreign object
    return object
  }
}

export interface HiddenField<Value, Owner extends object = object> {
  get(owner: unknown): Value | undefined
  /** The same at a third of the cost for an owner that has one, and at many times the cost for one that has none. */
  expect(owner: Owner): Value | undefined
  set(owner: Owner, value: Value): void
  /** The same at half the cost for an owner that has none yet, and at many times the cost for one that has. */
  add(owner: Owner, value: Value): void
}

/**
 * A `WeakMap` for objects that last one request. The young collector keeps alive whatever a `WeakMap`'s values
 * refer to, which would carry every request into the old heap. A private field is as invisible, and dies young.
 */
export function hiddenField<Value, Owner extends object = object>(): HiddenField<Value, Owner> {
  return withOwnCode(defineField, holdsValues)(Host) as HiddenField<Value, Owner>
}

function holdsValues(define: typeof defineField): boolean {
  const [field, owner] = [define(Host), {}]
  field.set(owner, true)
  return field.get(owner) === true
}

function defineField(Base: typeof Host): HiddenField<unknown> {
  /** For the objects that an engine refuses a new private field, such as frozen ones. */
  let refused: WeakMap<object, unknown> | undefined

  return class Field extends Base {
    #value: unknown

    constructor(owner: object, value: unknown) {
      super(owner)
      this.#value = value
    }

    static get(owner: unknown): unknown {
      if ((typeof owner !== 'object' && typeof owner !== 'function') || owner === null) return undefined
      return #value in owner ? owner.#value : refused?.get(owner)
    }

    static expect(owner: object): unknown {
      try {
        return (owner as Field).#value
      } catch {
        return Field.get(owner)
      }
    }

    static add(owner: object, value: unknown): void {
      try {
        new Field(owner, value)
      } catch {
        Field.set(owner, value)
      }
    }

    static set(owner: object, value: unknown): void {
      try {
        if (#value in owner) owner.#value = value
        else new Field(owner, value)
      } catch {
        refused = (refused ?? new WeakMap()).set(owner, value)
      }
    }
  }
}
