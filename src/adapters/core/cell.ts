import type { LiveKey } from '../../recorder/carrier.ts'
import type { Backing, Property } from './shared-accessors.ts'
import type { WatchedObject } from './watched-object.ts'

/** A watched property: what the app takes it to be, behind the accessors that are really there. */
export class Cell implements Backing {
  readonly property: Property
  readonly key: LiveKey
  readonly real: PropertyDescriptor
  /** A `reserved` value only holds the place, and counts as none. A `nested` one is a carrier of its own. */
  role: 'value' | 'reserved' | 'nested'
  readonly #watcher: WatchedObject

  constructor(
    watcher: WatchedObject,
    property: Property,
    key: LiveKey,
    real: PropertyDescriptor,
    role: Cell['role'],
  ) {
    this.#watcher = watcher
    this.property = property
    this.key = key
    this.real = real
    this.role = role
  }

  /** Whether to delete it would take a recorded value away. */
  get holdsValue(): boolean {
    return this.role === 'value' || (this.role === 'reserved' && this.real.value != null)
  }

  read(receiver: unknown): unknown {
    const { real, role } = this
    const value: unknown = real.get === undefined ? real.value : real.get.call(receiver)
    if (role !== 'nested')
      this.#watcher.holder.record(
        role === 'value' ? 'get' : value == null ? 'miss' : 'default',
        this.key,
        value,
      )
    return value
  }

  write(value: unknown, receiver: unknown): void {
    const { real, role } = this
    const watcher = this.#watcher
    if (!real.set && receiver !== watcher.object) {
      watcher.assignThrough(receiver, this.property, value)
      return
    }
    // The constructor, getting to a placeholder that was made ahead of it.
    if (role === 'reserved' && watcher.home === undefined && value === real.value) return
    if (real.set) real.set.call(receiver, value)
    else real.value = role === 'nested' ? watcher.nest(value, real.value) : value
    if (role === 'nested') return
    this.role = 'value'
    watcher.holder.record('write', this.key, value)
  }
}
