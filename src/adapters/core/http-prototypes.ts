import { IncomingMessage, ServerResponse } from 'node:http'
import { reserveFields, type TrapHooks, trapBehind } from './prototype-trap.ts'
import { addShortcuts } from './shortcuts.ts'
import type { Property } from './watched-object.ts'

export type Side = 'req' | 'res'

/** Gives what is to stand between an object and `base`: methods of its own, and a trap behind them. */
export type Interposer = (base: object, side: Side) => { methods: object; hooks: TrapHooks }

const CLASSES = { req: IncomingMessage, res: ServerResponse }

/** Sees to it that requests and responses inherit from what watching them takes. */
export class HttpPrototypes {
  readonly #interpose: Interposer
  readonly #fields: Partial<Record<Side, readonly string[]>> = {}
  /** For the classes of HTTP/2 and of test doubles. */
  readonly #foreign = new WeakMap<object, object>()

  constructor(interpose: Interposer) {
    this.#interpose = interpose
  }

  /**
   * For Node's own classes, gives the keys that every instance starts with. Those are changed once and for all: an
   * object whose prototype has been swapped shares no hidden class with any other, and slows all code on it.
   */
  prepare(message: object, side: Side): readonly string[] | undefined {
    if (message instanceof CLASSES[side]) return this.#fields[side] ?? this.#prepareClass(side)
    const base: object = Object.getPrototypeOf(message)
    const prototype = this.#foreign.get(base) ?? this.#chainTo(base, side, [])
    this.#foreign.set(base, prototype)
    Object.setPrototypeOf(message, prototype)
    return undefined
  }

  #prepareClass(side: Side): readonly string[] {
    const req = new IncomingMessage(undefined as never)
    const sample = side === 'req' ? req : new ServerResponse(req)
    const { prototype } = CLASSES[side]
    const front = this.#chainTo(Object.getPrototypeOf(prototype), side, Reflect.ownKeys(sample))
    Object.setPrototypeOf(prototype, front)
    this.#fields[side] = Object.keys(sample)
    return this.#fields[side]
  }

  #chainTo(base: object, side: Side, fields: Iterable<Property>): object {
    const { methods, hooks } = this.#interpose(base, side)
    addShortcuts(methods, base)
    reserveFields(methods, fields)
    return trapBehind(methods, base, hooks)
  }
}
