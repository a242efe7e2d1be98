import type { Carrier } from '../../recorder/carrier.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { Precaution } from '../../recorder/precaution.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { watcherField } from '../../recorder/trace-field.ts'
import { isOwnField, isPrivate } from './http-fields.ts'
import { reserveFields, trapBehind } from './prototype-trap.ts'
import { haveSameItems } from './same-items.ts'
import { scopeOwnListeners } from './scoped-listeners.ts'
import { addShortcuts } from './shortcuts.ts'
import { type NestedCarrier, type Property, WatchedObject } from './watched-object.ts'

export interface SideTraits {
  /** Gives an instance of Node's own class. */
  sample(): object
  /** What is to stand between an object and `base`, in front of the trap. */
  methodsOver(base: object): object
}

/** Watches either requests or responses, and sees to it that they inherit from what that takes. */
export class HttpSide {
  readonly watchers = watcherField<WatchedObject>()
  readonly #recorder: Recorder
  readonly #traits: SideTraits
  /** For the classes of HTTP/2 and of test doubles. */
  readonly #foreign = new WeakMap<object, object>()
  /** The keys that every instance of Node's class starts with. */
  #fields: readonly string[] | undefined
  /** Those of the latest instance that came with no value. */
  #usualKeys: readonly string[] = []
  readonly #seeding = new Precaution()

  constructor(recorder: Recorder, traits: SideTraits) {
    this.#recorder = recorder
    this.#traits = traits
  }

  watch(message: object, isNodes: boolean, trace: LiveTrace, carrier: Carrier, nested?: NestedCarrier): void {
    if (!isNodes) this.#prepareForeign(message)
    else if (this.#fields === undefined) this.#prepareClass()
    scopeOwnListeners(message)
    const watcher = new WatchedObject(this.#recorder, message, carrier, trace, nested)
    this.watchers.set(trace, watcher)
    if (!isNodes || !this.#seeding.isDueFor(trace)) return
    const keys = Object.keys(message)
    if (!haveSameItems(keys, this.#usualKeys)) this.#seed(watcher, keys)
  }

  /** A server or a platform may have attached values before the framework saw the request. */
  #seed(watcher: WatchedObject, keys: readonly string[]): void {
    const { object } = watcher
    const fields = this.#fields as readonly string[]
    const startsAsUsual = keys[fields.length - 1] === fields[fields.length - 1]
    const added = keys.slice(startsAsUsual ? fields.length : 0).filter((key) => !fields.includes(key))
    const values = added.filter((key) => mayBeValue(key) && !(key in Object.getPrototypeOf(object)))
    if (values.length === 0) this.#usualKeys = keys
    else if (!isInjected(object)) {
      this.#seeding.confirm()
      for (const key of values) watcher.seed(key)
    }
  }

  /**
   * The class is changed once and for all: an object whose prototype has been swapped shares no hidden class with
   * any other, and slows all code on it.
   */
  #prepareClass(): void {
    const sample = this.#traits.sample()
    const prototype: object = Object.getPrototypeOf(sample)
    Object.setPrototypeOf(prototype, this.#chainTo(Object.getPrototypeOf(prototype), Reflect.ownKeys(sample)))
    this.#fields = Object.keys(sample)
  }

  #prepareForeign(message: object): void {
    const base: object = Object.getPrototypeOf(message)
    const prototype = this.#foreign.get(base) ?? this.#chainTo(base, [])
    this.#foreign.set(base, prototype)
    Object.setPrototypeOf(message, prototype)
  }

  #chainTo(base: object, fields: Iterable<Property>): object {
    const methods = this.#traits.methodsOver(base)
    addShortcuts(methods, base)
    reserveFields(methods, fields)
    const asked = (): WatchedObject | undefined => {
      const trace = this.#recorder.scope()?.span.trace
      return trace && this.watchers.get(trace)
    }
    const watchEarly = (_message: object, property: Property): false => {
      if (typeof property === 'string' && mayBeValue(property)) this.#seeding.confirm()
      return false
    }
    return trapBehind(methods, base, { asked, watchEarly, isOwnField, isPrivate })
  }
}

function mayBeValue(key: string): boolean {
  return key[0] !== '_' && !isOwnField(key)
}

/** Fastify's `inject` extends Node's response with fields of its own. */
function isInjected(message: object): boolean {
  return Object.hasOwn(message, '_lightMyRequest')
}
