import type { LiveKey } from '../../recorder/carrier.ts'
import type { AccessDetail, Holder } from '../../recorder/holder.ts'
import { ownDescriptor } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'

export type Property = string | symbol

/** Stands between a property that holds a carrier of its own, such as `res.locals`, and its values. */
export type NestedCarrier = (value: unknown, previous: unknown) => unknown

export type NestedCarriers = ReadonlyMap<Property, NestedCarrier>

/** Taken before reflection.ts wraps it. */
const { defineProperty } = Reflect

const watchedObjects = new WeakMap<object, WatchedObject>()

export function watcherOf(object: unknown): WatchedObject | undefined {
  return watchedObjects.get(object as object)
}

/** A watched property: what the app takes it to be, and the accessor that is really there. */
interface Cell {
  readonly real: PropertyDescriptor
  readonly trap: PropertyDescriptor
}

/**
 * Watches the own properties of an object that must keep its identity, such as `req`. Each one becomes an
 * accessor once it exists. Until then, the proxy in prototype-trap.ts reports its misses and its first write.
 */
export class WatchedObject {
  readonly holder: Holder
  readonly #recorder: Recorder
  readonly #object: object
  readonly #nested: NestedCarriers | undefined
  readonly #cells = new Map<Property, Cell>()

  constructor(recorder: Recorder, object: object, holder: Holder, nested?: NestedCarriers) {
    this.#recorder = recorder
    this.#object = object
    this.holder = holder
    this.#nested = nested
    watchedObjects.set(object, this)
    holder.home?.sweeps.push((span) => {
      for (const property of this.#cells.keys()) this.#noticeDeletion(property, span)
    })
  }

  missed(property: Property): void {
    const key = this.#keyOf(property)
    if (!key) return
    this.#noticeDeletion(property)
    this.holder.record('miss', key)
  }

  /** For an access that goes to an inherited property. */
  record(op: 'get' | 'write', property: Property, value: unknown): void {
    const key = this.#keyOf(property)
    if (key) this.holder.record(op, key, value)
  }

  /** Watches a property that was there before any step ran. */
  seed(property: Property): void {
    this.adopt(property, { isSeed: true, site: { id: undefined } })
  }

  /** Watches a property whose present value only holds the place: until it is assigned, reads find nothing. */
  reserve(property: Property): void {
    const key = this.#keyOf(property)
    const real = key && ownDescriptor(this.#object, property)
    if (real?.configurable && real.writable) this.#install(property, real, key, true)
  }

  /** Makes the first assignment to a property. */
  create(property: Property, value: unknown): boolean {
    this.#noticeDeletion(property)
    const isCreated = defineProperty(this.#object, property, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    })
    if (isCreated) this.adopt(property)
    return isCreated
  }

  /** Records a property that has just been defined, and watches it from now on. */
  adopt(property: Property, detail?: AccessDetail, previous?: unknown): void {
    const real = ownDescriptor(this.#object, property)
    if (!real) return
    const nested = this.#nested?.get(property)
    if (nested) {
      if (!real.configurable || !real.writable) return
      real.value = nested(real.value, previous)
      this.#install(property, real, undefined)
      return
    }
    const key = this.#keyOf(property)
    if (!key) return
    // A read-only value cannot be an accessor: assigning to it must fail in the engine's own words.
    const isWatchable = real.configurable && real.writable !== false
    const unwatched = !isWatchable || !('value' in real) || undefined
    if (this.holder.record('write', key, real.value, { ...detail, unwatched }) && isWatchable) {
      this.#install(property, real, key)
    }
  }

  /** The descriptor that the app would see without the recorder. */
  describe(property: Property): PropertyDescriptor | undefined {
    const cell = this.#liveCell(property)
    return cell ? { ...cell.real } : ownDescriptor(this.#object, property)
  }

  /** Runs `change` against the real property, and records what it made of it. */
  redefine<T>(property: Property, change: () => T): T {
    this.#noticeDeletion(property)
    const key = this.#keyOf(property)
    const wasWatched = this.#release(property)
    const before = ownDescriptor(this.#object, property)
    try {
      return change()
    } finally {
      const after = ownDescriptor(this.#object, property)
      const isSame = before && Object.is(before.value, after?.value) && before.get === after?.get
      if (!isSame) {
        if (!this.#isInherited(property)) this.adopt(property, undefined, before?.value)
      } else if (wasWatched && after?.configurable && after.writable !== false) {
        this.#install(property, after, key)
      }
    }
  }

  /** Puts every real property back, for good. */
  releaseAll(): void {
    for (const property of this.#cells.keys()) this.#release(property)
  }

  #install(property: Property, real: PropertyDescriptor, key: LiveKey | undefined, isReserved = false): void {
    let isUnset = isReserved
    const watcher = this
    const object = this.#object
    const isData = 'value' in real
    const nested = this.#nested?.get(property)

    function get(this: unknown): unknown {
      const value: unknown = isData ? real.value : real.get?.call(this)
      if (key) watcher.holder.record(!isUnset ? 'get' : value == null ? 'miss' : 'default', key, value)
      return value
    }

    function set(this: unknown, value: unknown): void {
      if (isData && this !== object) {
        // A derived object gets a property of its own, and a proxy has its say.
        const heir = watcherOf(this)
        if (heir) heir.create(property, value)
        else watcher.redefine(property, () => Reflect.set(object, property, value, this))
        return
      }
      isUnset = false
      if (isData) real.value = nested ? nested(value, real.value) : value
      else real.set?.call(this, value)
      if (key) watcher.holder.record('write', key, value)
    }

    const trap = {
      get,
      set: isData || real.set ? set : undefined,
      enumerable: real.enumerable,
      configurable: true,
    }
    if (defineProperty(object, property, trap)) this.#cells.set(property, { real, trap })
  }

  #release(property: Property): boolean {
    const cell = this.#liveCell(property)
    this.#cells.delete(property)
    return cell !== undefined && defineProperty(this.#object, property, cell.real)
  }

  #liveCell(property: Property): Cell | undefined {
    const cell = this.#cells.get(property)
    return cell && ownDescriptor(this.#object, property)?.get === cell.trap.get ? cell : undefined
  }

  /** `delete` sets off no trap, so it is found at the next access or when the step ends. */
  #noticeDeletion(property: Property, span?: LiveSpan): void {
    if (!this.#cells.has(property) || Object.hasOwn(this.#object, property)) return
    this.#cells.delete(property)
    const key = this.#keyOf(property)
    if (!key) return
    const site = this.#recorder.sites.ofAccess({ property: key.property, nearDelete: true })
    this.holder.record('remove', key, undefined, { site: { id: site.id }, scope: span?.inbound })
  }

  /** Shadowing one of the framework's own methods or getters stores no value. */
  #isInherited(property: Property): boolean {
    let link: object | null = Object.getPrototypeOf(this.#object)
    while (link && !Object.hasOwn(link, property)) link = Object.getPrototypeOf(link)
    return link !== null
  }

  #keyOf(property: Property): LiveKey | undefined {
    return this.#nested?.has(property) ? undefined : this.holder.carrier.property(property)
  }
}
