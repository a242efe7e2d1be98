import type { LiveKey } from '../../recorder/carrier.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import type { AccessDetail, Holder } from '../../recorder/holder.ts'
import { ownDescriptor, ownerOf } from '../../recorder/inert.ts'
import type { LiveSpan, Sweep } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { addField } from './add-field.ts'
import { type AccessorTarget, accessorsFor, type Property, TARGET } from './shared-accessors.ts'

export type { Property }

/** A property that holds a carrier of its own, such as `res.locals`. */
export interface NestedCarrier {
  readonly property: string
  /** Gives what to store in the place of `value`. */
  watch(value: unknown, previous: unknown, trace: LiveTrace | undefined): unknown
}

/** Taken before reflection.ts wraps it. */
const { defineProperty } = Reflect

const watchers = hiddenField<WatchedObject>()

export function watcherOf(object: unknown): WatchedObject | undefined {
  return watchers.get(object)
}

/** A watched property: what the app takes it to be, and the getter that is really there. */
interface Cell {
  /** Absent for a nested carrier. */
  readonly key: LiveKey | undefined
  readonly real: PropertyDescriptor
  readonly getter: unknown
  /** Its value only holds the place, and counts as none. */
  isReserved: boolean
}

/**
 * Watches the own properties of an object that must keep its identity, such as `req`. Each one becomes an
 * accessor once it exists. Until then, the proxy in prototype-trap.ts reports its misses and its first write.
 */
export class WatchedObject implements AccessorTarget, Sweep {
  readonly holder: Holder
  readonly #recorder: Recorder
  readonly #object: object
  readonly #nested: NestedCarrier | undefined
  /** Made with the first cell, since most objects never get one. */
  #cells: Map<Property, Cell> | undefined
  #isSwept = false

  constructor(recorder: Recorder, object: object, holder: Holder, nested?: NestedCarrier) {
    this.#recorder = recorder
    this.#object = object
    this.holder = holder
    this.#nested = nested
    watchers.set(object, this)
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

  /** For an object that was watched before its trace began. */
  joinTrace(trace: LiveTrace): void {
    this.holder.home = trace
    if (this.#cells) this.#sweepFromNow()
  }

  /** Watches a property that was there before any step ran. */
  seed(property: Property): void {
    if (this.#keyOf(property)) this.adopt(property, { isSeed: true, site: { id: undefined } })
  }

  /** Watches a property whose present value only holds the place: until it is assigned, reads find nothing. */
  reserve(property: Property): void {
    const key = this.#keyOf(property)
    const real = key && !this.holds(property) ? ownDescriptor(this.#object, property) : undefined
    if (real?.configurable && real.writable) this.#install(property, real, key, true)
  }

  /** The same for a property that is only now being assigned. False when it is not one to watch. */
  createReserved(property: Property, value: unknown): boolean {
    const key = this.#keyOf(property)
    const real = { value, writable: true, enumerable: true, configurable: true }
    return key !== undefined && this.#install(property, real, key, true)
  }

  /** Makes the first assignment to a property. */
  create(property: Property, value: unknown): boolean {
    if (property !== this.#nested?.property && !this.#keyOf(property))
      return addField(this.#object, property, value)
    const real = { value, writable: true, enumerable: true, configurable: true }
    if (!Object.isExtensible(this.#object)) return false
    this.#noticeDeletion(property)
    return this.#watch(property, real) || defineProperty(this.#object, property, real)
  }

  /** Records a property that has just been defined, and watches it from now on. */
  adopt(property: Property, detail?: AccessDetail, previous?: unknown): void {
    const real = ownDescriptor(this.#object, property)
    if (real) this.#watch(property, real, detail, previous)
  }

  holds(property: Property): boolean {
    return this.#cells?.has(property) === true
  }

  read(property: Property, receiver: unknown): unknown {
    const { key, real, isReserved } = this.#cell(property)
    const value: unknown = real.get ? real.get.call(receiver) : real.value
    if (key) this.holder.record(!isReserved ? 'get' : value == null ? 'miss' : 'default', key, value)
    return value
  }

  write(property: Property, value: unknown, receiver: unknown): void {
    const cell = this.#cell(property)
    const { key, real } = cell
    if (real.set) real.set.call(receiver, value)
    else if (receiver === this.#object)
      real.value = key ? value : this.#nested?.watch(value, real.value, this.holder.home)
    else {
      // A derived object gets a property of its own, and a proxy has its say.
      const heir = watcherOf(receiver)
      if (heir) heir.create(property, value)
      else this.redefine(property, () => Reflect.set(this.#object, property, value, receiver))
      return
    }
    cell.isReserved = false
    if (key) this.holder.record('write', key, value)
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
    for (const property of this.#cells?.keys() ?? []) this.#release(property)
  }

  sweep(span: LiveSpan): void {
    for (const property of this.#cells?.keys() ?? []) {
      if (!Object.hasOwn(this.#object, property)) this.#noticeDeletion(property, span)
    }
  }

  /** True when it has put an accessor in the place of `real`. */
  #watch(property: Property, real: PropertyDescriptor, detail?: AccessDetail, previous?: unknown): boolean {
    // A read-only value cannot be an accessor: assigning to it must fail in the engine's own words.
    const isWatchable = real.configurable === true && real.writable !== false
    if (property === this.#nested?.property) {
      if (!isWatchable || !real.writable) return false
      real.value = this.#nested.watch(real.value, previous, this.holder.home)
      return this.#install(property, real, undefined)
    }
    const key = this.#keyOf(property)
    if (!key) return false
    const told = isWatchable && real.writable ? detail : ({ ...detail, unwatched: true } as const)
    return (
      this.holder.record('write', key, real.value, told) && isWatchable && this.#install(property, real, key)
    )
  }

  #install(
    property: Property,
    real: PropertyDescriptor,
    key: LiveKey | undefined,
    isReserved = false,
  ): boolean {
    if (!this.#cells) {
      if (!defineProperty(this.#object, TARGET, { value: this, writable: true, configurable: true }))
        return false
      this.#cells = new Map()
    }
    if (key && !this.#isSwept) this.#sweepFromNow()
    const shared = accessorsFor(property)
    const isSettable = real.writable || real.set
    const trap =
      isSettable && real.enumerable
        ? shared
        : { ...shared, set: isSettable ? shared.set : undefined, enumerable: real.enumerable }
    if (!defineProperty(this.#object, property, trap)) return false
    this.#cells.set(property, { key, real, getter: shared.get, isReserved })
    return true
  }

  #sweepFromNow(): void {
    this.#isSwept = this.holder.home?.sweeps.push(this) !== undefined
  }

  #cell(property: Property): Cell {
    return this.#cells?.get(property) as Cell
  }

  #release(property: Property): boolean {
    const cell = this.#liveCell(property)
    this.#cells?.delete(property)
    return cell !== undefined && defineProperty(this.#object, property, cell.real)
  }

  #liveCell(property: Property): Cell | undefined {
    const cell = this.#cells?.get(property)
    return cell && ownDescriptor(this.#object, property)?.get === cell.getter ? cell : undefined
  }

  /** `delete` sets off no trap, so it is found at the next access or when the step ends. */
  #noticeDeletion(property: Property, span?: LiveSpan): void {
    const cell = this.#cells?.get(property)
    if (!cell || Object.hasOwn(this.#object, property)) return
    this.#cells?.delete(property)
    if (!cell.key) return
    const site = this.#recorder.sites.ofAccess({ property: cell.key.property, nearDelete: true })
    this.holder.record('remove', cell.key, undefined, { site: { id: site.id }, scope: span?.inbound })
  }

  /** Shadowing one of the framework's own methods or getters stores no value. */
  #isInherited(property: Property): boolean {
    return ownerOf(Object.getPrototypeOf(this.#object), property) !== undefined
  }

  #keyOf(property: Property): LiveKey | undefined {
    return property === this.#nested?.property || property === TARGET
      ? undefined
      : this.holder.carrier.property(property)
  }
}
