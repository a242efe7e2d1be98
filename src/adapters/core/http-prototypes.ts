import { IncomingMessage, ServerResponse } from 'node:http'
import { ownDescriptor } from '../../recorder/inert.ts'
import { reserveFields } from './prototype-trap.ts'
import type { Property } from './watched-object.ts'

export type Side = 'req' | 'res'

/** Gives what is to stand between an object and `base`: methods of its own, and a trap at the end. */
export type Interposer = (base: object, side: Side) => { methods: object; trap: object }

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
    const { methods, trap } = this.#interpose(base, side)
    addShortcuts(methods, base)
    reserveFields(methods, fields)
    return Object.setPrototypeOf(methods, trap)
  }
}

/** Lets what `base` has be reached from `front` without the cost of the proxy between them. */
function addShortcuts(front: object, base: object): void {
  for (let link = base; Object.getPrototypeOf(link); link = Object.getPrototypeOf(link)) {
    for (const property of Reflect.ownKeys(link)) {
      const descriptor = ownDescriptor(link, property)
      if (!descriptor || Object.hasOwn(front, property)) continue
      const isMethod = typeof descriptor.value === 'function'
      Object.defineProperty(front, property, isMethod ? forwarder(base, property, descriptor) : descriptor)
    }
  }
}

/** A method is not copied, since tracers and mocks may yet patch it. */
function forwarder(base: object, property: Property, { enumerable }: PropertyDescriptor): PropertyDescriptor {
  return {
    get: (): unknown => (base as Record<Property, unknown>)[property],
    set(value: unknown): void {
      Reflect.set(base, property, value, this)
    },
    enumerable,
    configurable: true,
  }
}
