import type { Carrier } from '../../recorder/carrier.ts'
import { ownDescriptor, ownerOf } from '../../recorder/inert.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { watcherField } from '../../recorder/trace-field.ts'
import { toDictionary } from './dictionary-mode.ts'
import { reserveFields, type TrapHooks, trapBehind } from './prototype-trap.ts'
import { wrapReflection } from './reflection.ts'
import { defineStandIn } from './stand-ins.ts'
import { type NestedCarrier, type Property, WatchedObject, watcherOf } from './watched-object.ts'
import { firstTimes } from './wrap.ts'

/** What makes watching cheaper, where the framework allows it. */
export interface InstanceTraits extends Pick<TrapHooks, 'isPrivate'> {
  /**
   * What the object's constructor is about to assign after `property`, as far as that is known. Nothing unless
   * the constructor is at work.
   */
  placeholdersAfter?(object: object, property: Property): readonly Placeholder[] | undefined
}

/** A property that only holds the place of a value. */
export interface Placeholder {
  readonly key: Property
  readonly value: unknown
}

/** Watches a framework's own per-request objects of one kind, such as Koa's `ctx`. */
export class WatchedInstances {
  readonly #recorder: Recorder
  readonly #carrier: Carrier
  readonly #traits: InstanceTraits
  readonly #byTrace = watcherField<WatchedObject>()
  readonly #isNewPrototype = firstTimes()
  readonly #shadows = new WeakMap<object, { readonly prototype: object; readonly size: number }>()
  #lastPrototype: object | undefined

  constructor(recorder: Recorder, carrier: Carrier, traits: InstanceTraits = {}) {
    this.#traits = traits
    this.#recorder = recorder
    this.#carrier = carrier
  }

  of(trace: LiveTrace): WatchedObject | undefined {
    return this.#byTrace.get(trace)
  }

  watch(object: object, trace: LiveTrace, nested?: NestedCarrier): WatchedObject {
    const prototype: object = Object.getPrototypeOf(object)
    if (prototype !== this.#lastPrototype) {
      this.#trapEndOfChain(prototype, object, nested)
      this.#lastPrototype = prototype
    }
    const early = this.#traits.placeholdersAfter === undefined ? undefined : watcherOf(object)
    const isEarly = early !== undefined && early.home === undefined
    const watcher = isEarly ? early : this.#createWatcher(object, trace, nested)
    if (isEarly) watcher.joinTrace(trace)
    this.#byTrace.set(trace, watcher)
    return watcher
  }

  /** Also watches the `names` that the object inherits, which the app has put on its prototypes. */
  watchInherited(object: object, names: readonly string[]): void {
    if (names.length > 0) this.#shadow(object, names)
  }

  #shadow(object: object, names: readonly string[]): void {
    const base: object = Object.getPrototypeOf(object)
    const known = this.#shadows.get(base)
    const shadow =
      known?.size === names.length ? known : { prototype: shadowOf(base, names), size: names.length }
    this.#shadows.set(base, shadow)
    Object.setPrototypeOf(object, shadow.prototype)
    toDictionary(object)
  }

  /** At the end, so that the framework's own getters and methods are found before the trap is reached. */
  #trapEndOfChain(prototype: object, sample: object, nested: NestedCarrier | undefined): void {
    if (!this.#isNewPrototype(prototype)) return
    const parent: object | null = Object.getPrototypeOf(prototype)
    if (parent && Object.getPrototypeOf(parent)) this.#trapEndOfChain(parent, sample, nested)
    else if (parent) {
      wrapReflection()
      const front: object = {}
      const fields = Reflect.ownKeys(sample).filter((field) => !this.#carrier.property(field))
      reserveFields(front, nested ? [...fields, nested.property] : fields)
      this.#isNewPrototype(front)
      Object.setPrototypeOf(prototype, trapBehind(front, parent, this.#trapHooks()))
    }
  }

  #trapHooks(): TrapHooks {
    const { placeholdersAfter, isPrivate } = this.#traits
    return {
      asked: () => {
        const trace = this.#recorder.scope()?.span.trace
        return trace && this.of(trace)
      },
      // To make an accessor of a property later costs twice as much, and slows all code on the object.
      watchEarly:
        placeholdersAfter && ((object, property, value) => this.#watchEarly(object, property, value)),
      isOwnField: (property) => this.#carrier.isOwnField(property),
      isPrivate,
    }
  }

  #watchEarly(object: object, property: Property, value: unknown): boolean {
    // What a step makes of such an object is a copy or a proxy.
    if (types.isProxy(object) || this.#recorder.scope()) return false
    const rest = this.#traits.placeholdersAfter?.(object, property)
    if (rest === undefined) return false
    const watcher = this.#createWatcher(object)
    if (!watcher.createReserved(property, value)) return false
    // Each would otherwise come through the trap, and by V8's slowest way.
    for (const { key, value } of rest) if (!watcher.createReserved(key, value)) break
    return true
  }

  #createWatcher(object: object, home?: LiveTrace, nested?: NestedCarrier): WatchedObject {
    return new WatchedObject(this.#recorder, object, this.#carrier, home, nested)
  }
}

/** A prototype with an accessor for each name, which records the access and passes it on to `base`. */
function shadowOf(base: object, names: readonly string[]): object {
  const shadow: object = Object.create(base)
  for (const name of names) {
    const owner = ownerOf(base, name)
    const inherited = owner && ownDescriptor(owner, name)
    if (!inherited || inherited.writable === false) continue
    function get(this: object): unknown {
      const value: unknown = Reflect.get(base, name, this)
      watcherOf(this)?.record('get', name, value)
      return value
    }
    function set(this: object, value: unknown): void {
      const watcher = watcherOf(this)
      if (watcher && inherited?.writable) watcher.create(name, value)
      else if (Reflect.set(base, name, value, this)) watcher?.record('write', name, value)
    }
    const isSettable = inherited.writable || inherited.set
    defineStandIn(shadow, base, name, {
      get,
      set: isSettable ? set : undefined,
      enumerable: inherited.enumerable,
    })
  }
  return shadow
}
