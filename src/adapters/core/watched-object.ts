import type { Carrier, LiveKey } from '../../recorder/carrier.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import { type AccessDetail, Holder } from '../../recorder/holder.ts'
import { ownDescriptor, ownerOf } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { type Sweep, withSweep } from '../../recorder/sweep.ts'
import { addField } from './add-field.ts'
import { Cell } from './cell.ts'
import { Cells } from './cells.ts'
import { type Property, TARGET } from './shared-accessors.ts'

export type { Property }

/** A property that holds a carrier of its own, such as `res.locals`. */
export interface NestedCarrier {
  readonly property: string
  /** Gives what to store in the place of `value`. */
  watch(value: unknown, previous: unknown, trace: LiveTrace | undefined, detail?: AccessDetail): unknown
}

/** Taken before reflection.ts wraps it. */
const { defineProperty } = Reflect

const watchers = hiddenField<WatchedObject>()

export function watcherOf(object: unknown): WatchedObject | undefined {
  return watchers.get(object)
}

export function traceOfWatched(object: unknown): LiveTrace | undefined {
  const watcher = watchers.get(object)
  return watcher === undefined ? undefined : watcher.home
}

/**
 * Watches the own properties of an object that must keep its identity, such as `req`. Each one becomes an
 * accessor once it exists. Until then, the proxy in prototype-trap.ts reports its misses and its first write.
 */
export class WatchedObject implements Sweep {
  readonly object: object
  readonly carrier: Carrier
  /** See `Holder`. */
  home: LiveTrace | undefined
  readonly #recorder: Recorder
  readonly #nested: NestedCarrier | undefined
  /** Made with the first, since most objects never get one. */
  #cells: Cells | undefined
  #holder: Holder | undefined
  #isSwept = false

  constructor(
    recorder: Recorder,
    object: object,
    carrier: Carrier,
    home?: LiveTrace,
    nested?: NestedCarrier,
  ) {
    this.#recorder = recorder
    this.object = object
    this.carrier = carrier
    this.home = home
    this.#nested = nested
    watchers.add(object, this)
  }

  /** Most objects are never touched. */
  get holder(): Holder {
    if (this.#holder === undefined) this.#holder = new Holder(this.#recorder, this.carrier, this.home)
    return this.#holder
  }

  missed(property: Property): void {
    const key = this.#keyOf(property)
    if (!key) return
    this.#noticeDeletion(this.#backingOf(key))
    this.holder.record('miss', key)
  }

  /** For an access that goes to an inherited property. */
  record(op: 'get' | 'write', property: Property, value: unknown): void {
    const key = this.#keyOf(property)
    if (key) this.holder.record(op, key, value)
  }

  /** For an object that was watched before its trace began. */
  joinTrace(trace: LiveTrace): void {
    this.home = trace
    if (this.#holder !== undefined) this.#holder.home = trace
    if (this.#cells !== undefined) this.#sweepFromNow()
  }

  /** Watches a property that was there before any step ran. */
  seed(property: Property): void {
    if (this.#keyOf(property)) this.adopt(property, { isSeed: true, site: { id: undefined } })
  }

  /** Watches a property whose present value only holds the place: until it is assigned, reads find nothing. */
  reserve(property: Property): void {
    const key = this.#keyOf(property)
    const real = key && !this.#backingOf(key) ? ownDescriptor(this.object, property) : undefined
    if (key && real?.configurable && real.writable) this.#install(property, real, key, 'reserved')
  }

  /** The same for a property that is only now being assigned. False when it is not one to watch. */
  createReserved(property: Property, value: unknown): boolean {
    const key = property === TARGET ? undefined : this.carrier.property(property)
    const real = { value, writable: true, enumerable: true, configurable: true }
    return key !== undefined && this.#install(property, real, key, 'reserved')
  }

  /** Makes the first assignment to a property. */
  create(property: Property, value: unknown): boolean {
    const key = this.carrier.property(property)
    if (!key || property === TARGET) return addField(this.object, property, value)
    const real = { value, writable: true, enumerable: true, configurable: true }
    if (!Object.isExtensible(this.object)) return false
    this.#noticeDeletion(this.#backingOf(key))
    return this.#watch(property, real, key) || defineProperty(this.object, property, real)
  }

  /** Records a property that has just been defined, and watches it from now on. */
  adopt(property: Property, detail?: AccessDetail, previous?: unknown): void {
    const real = ownDescriptor(this.object, property)
    const key = real && property !== TARGET ? this.carrier.property(property) : undefined
    if (real && key) this.#watch(property, real, key, detail, previous)
  }

  /** Gives what the nested carrier's property is to hold in the place of `value`. */
  nest(value: unknown, previous: unknown, detail?: AccessDetail): unknown {
    return (this.#nested as NestedCarrier).watch(value, previous, this.home, detail)
  }

  /** An assignment that came by another object: a derived one gets a property of its own, and a proxy has its say. */
  assignThrough(receiver: unknown, property: Property, value: unknown): void {
    const heir = watcherOf(receiver)
    if (heir) heir.create(property, value)
    else this.redefine(property, () => Reflect.set(this.object, property, value, receiver))
  }

  /** The descriptor that the app would see without the recorder. */
  describe(property: Property): PropertyDescriptor | undefined {
    const cell = this.#cellOf(property)
    return cell && this.#cells?.isInPlace(cell) ? { ...cell.real } : ownDescriptor(this.object, property)
  }

  /** Runs `change` against the real property, and records what it made of it. */
  redefine<T>(property: Property, change: () => T): T {
    const cell = this.#cellOf(property)
    this.#noticeDeletion(cell)
    const wasWatched = cell !== undefined && this.#cells?.release(cell)
    const before = ownDescriptor(this.object, property)
    try {
      return change()
    } finally {
      // A proxy's trap may have come through here in the meantime.
      if (!this.#cellOf(property)) this.#watchAgain(property, before, wasWatched ? cell : undefined)
    }
  }

  #watchAgain(property: Property, before: PropertyDescriptor | undefined, cell: Cell | undefined): void {
    const after = ownDescriptor(this.object, property)
    const isSame = before && Object.is(before.value, after?.value) && before.get === after?.get
    if (!isSame) {
      if (!this.#isInherited(property)) this.adopt(property, undefined, before?.value)
    } else if (cell && after?.configurable && after.writable !== false) {
      this.#install(property, after, cell.key, cell.role === 'nested' ? 'nested' : 'value')
    }
  }

  /** Puts every real property back, for good. */
  releaseAll(): void {
    this.#cells?.releaseAll()
  }

  sweep(span: LiveSpan): void {
    const cells = this.#cells
    if (cells === undefined || cells.areAllThere()) return
    for (let cell = cells.findDeleted(); cell !== undefined; cell = cells.findDeleted())
      this.#noticeDeletion(cell, span)
  }

  /** True when it has put an accessor in the place of `real`. */
  #watch(
    property: Property,
    real: PropertyDescriptor,
    key: LiveKey,
    detail?: AccessDetail,
    previous?: unknown,
  ): boolean {
    // A read-only value cannot be an accessor: assigning to it must fail in the engine's own words.
    const isWatchable = real.configurable === true && real.writable !== false
    if (property === this.#nested?.property) {
      if (!isWatchable || !real.writable) return false
      real.value = this.nest(real.value, previous, detail)
      return this.#install(property, real, key, 'nested')
    }
    const told = isWatchable && real.writable ? detail : ({ ...detail, unwatched: true } as const)
    const isRecorded = this.holder.record('write', key, real.value, told)
    return isRecorded && isWatchable && this.#install(property, real, key, 'value')
  }

  #install(property: Property, real: PropertyDescriptor, key: LiveKey, role: Cell['role']): boolean {
    if (this.#cells === undefined) this.#cells = Cells.claim(this.object, this.carrier, role === 'reserved')
    if (this.#cells === undefined) return false
    if (role !== 'nested' && this.#isSwept === false) this.#sweepFromNow()
    return this.#cells.install(new Cell(this, property, key, real, role))
  }

  #sweepFromNow(): void {
    const { home } = this
    if (home === undefined) return
    home.sweeps = withSweep(home.sweeps, this)
    this.#isSwept = true
  }

  #cellOf(property: Property): Cell | undefined {
    const key = this.carrier.knownProperty(property)
    return key && this.#backingOf(key)
  }

  #backingOf(key: LiveKey): Cell | undefined {
    return this.#cells === undefined ? undefined : this.#cells.backingOf(key)
  }

  /** `delete` sets off no trap, so it is found at the next access or when the step ends. */
  #noticeDeletion(cell: Cell | undefined, span?: LiveSpan): void {
    if (!cell || Object.hasOwn(this.object, cell.property)) return
    this.#cells?.forget(cell)
    if (!cell.holdsValue) return
    const site = this.#recorder.sites.ofAccess({ property: cell.key.property, nearDelete: true })
    this.holder.record('remove', cell.key, undefined, { site: { id: site.id }, scope: span?.inbound })
  }

  /** Shadowing one of the framework's own methods or getters stores no value. */
  #isInherited(property: Property): boolean {
    return ownerOf(Object.getPrototypeOf(this.object), property) !== undefined
  }

  #keyOf(property: Property): LiveKey | undefined {
    return property === this.#nested?.property || property === TARGET
      ? undefined
      : this.carrier.property(property)
  }
}
