import type { Carrier } from '../../recorder/carrier.ts'
import { Holder } from '../../recorder/holder.ts'
import { ownDescriptor, ownerOf } from '../../recorder/inert.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { traceField } from '../../recorder/trace-field.ts'
import { toDictionary } from './dictionary-mode.ts'
import { reserveFields, trapPrototype } from './prototype-trap.ts'
import { wrapReflection } from './reflection.ts'
import { type NestedCarrier, WatchedObject, watcherOf } from './watched-object.ts'
import { firstTimes } from './wrap.ts'

/** Watches a framework's own per-request objects of one kind, such as Koa's `ctx`. */
export class WatchedInstances {
  readonly #recorder: Recorder
  readonly #carrier: Carrier
  readonly #byTrace = traceField<WatchedObject>()
  readonly #isNewPrototype = firstTimes()
  readonly #shadows = new WeakMap<object, { readonly prototype: object; readonly size: number }>()

  constructor(recorder: Recorder, carrier: Carrier) {
    this.#recorder = recorder
    this.#carrier = carrier
  }

  of(trace: LiveTrace): WatchedObject | undefined {
    return this.#byTrace.get(trace)
  }

  watch(object: object, trace: LiveTrace, nested?: NestedCarrier): WatchedObject {
    this.#trapEndOfChain(Object.getPrototypeOf(object), object)
    const holder = new Holder(this.#recorder, this.#carrier, trace)
    const watcher = new WatchedObject(this.#recorder, object, holder, nested)
    this.#byTrace.set(trace, watcher)
    if (nested) watcher.adopt(nested.property)
    return watcher
  }

  /** Also watches the `names` that the object inherits, which the app has put on its prototypes. */
  watchInherited(object: object, names: readonly string[]): void {
    if (names.length === 0) return
    const base: object = Object.getPrototypeOf(object)
    const known = this.#shadows.get(base)
    const shadow =
      known?.size === names.length ? known : { prototype: shadowOf(base, names), size: names.length }
    this.#shadows.set(base, shadow)
    Object.setPrototypeOf(object, shadow.prototype)
    toDictionary(object)
  }

  /** At the end, so that the framework's own getters and methods are found before the trap is reached. */
  #trapEndOfChain(prototype: object, sample: object): void {
    if (!this.#isNewPrototype(prototype)) return
    const parent: object | null = Object.getPrototypeOf(prototype)
    if (parent && Object.getPrototypeOf(parent)) this.#trapEndOfChain(parent, sample)
    else if (parent) {
      wrapReflection()
      const asked = (): WatchedObject | undefined => {
        const trace = this.#recorder.scope()?.span.trace
        return trace && this.of(trace)
      }
      const trap = trapPrototype(parent, asked)
      const front: object = Object.create(trap)
      reserveFields(
        front,
        Reflect.ownKeys(sample).filter((field) => !this.#carrier.property(field)),
      )
      this.#isNewPrototype(front)
      Object.setPrototypeOf(prototype, front)
    }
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
    Object.defineProperty(shadow, name, {
      get,
      set: isSettable ? set : undefined,
      enumerable: inherited.enumerable,
    })
  }
  return shadow
}
