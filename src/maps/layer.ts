import { checkKey, type MapKey } from './map-key.ts'

/** Stands for no value, since `undefined` can be stored. Stored itself, it hides the parent's value. */
export const ABSENT: unique symbol = Symbol.for('typemap-devtools.absent')

/** Up to here, scanning beats hashing. */
const SCAN_LIMIT = 16

/**
 * The storage of one map, which reports nothing.
 *
 * A request holds a handful of values, so they sit in one flat array that is scanned by identity. Keys
 * carry no slot number: memory follows what the map holds, and copies of this package cannot collide.
 */
export class Layer {
  readonly parent: Layer | undefined
  /** Keys and values in turn, until `#table` takes over. */
  #pairs: unknown[] = []
  #table: Map<MapKey, unknown> | undefined

  constructor(parent?: Layer) {
    this.parent = parent
  }

  /** The nearest value under `key`, or `ABSENT`. */
  find(key: MapKey): unknown {
    for (let layer: Layer | undefined = this; layer; layer = layer.parent) {
      const index = layer.#indexOf(key)
      if (index >= 0) return layer.#pairs[index + 1]
      if (layer.#table?.has(key)) return layer.#table.get(key)
    }
    checkKey(key)
    return ABSENT
  }

  owns(key: MapKey): boolean {
    return this.#table?.has(key) ?? this.#indexOf(key) >= 0
  }

  put(key: MapKey, value: unknown): void {
    const index = this.#indexOf(key)
    if (index >= 0) {
      this.#pairs[index + 1] = value
      return
    }
    checkKey(key)
    if (this.#table || isPrimitive(key) || this.#pairs.length === SCAN_LIMIT * 2) {
      this.#table ??= new Map(this.own())
      this.#pairs.length = 0
      this.#table.set(key, value)
    } else {
      this.#pairs.push(key, value)
    }
  }

  /** Forgets this layer's own entry, which uncovers the parent's. */
  drop(key: MapKey): void {
    const index = this.#indexOf(key)
    if (index >= 0) this.#pairs.splice(index, 2)
    this.#table?.delete(key)
  }

  /** Makes `key` absent, without touching the parent. */
  remove(key: MapKey): void {
    if (this.parent && this.parent.find(key) !== ABSENT) this.put(key, ABSENT)
    else this.drop(key)
  }

  /** A copy of this layer's own entries, the explicitly absent among them. */
  own(): [MapKey, unknown][] {
    const entries = [...(this.#table ?? [])]
    for (let index = 0; index < this.#pairs.length; index += 2) {
      entries.push([this.#pairs[index] as MapKey, this.#pairs[index + 1]])
    }
    return entries
  }

  /** A copy of what a reader sees, inherited entries first. */
  visible(): Map<MapKey, unknown> {
    const layers: Layer[] = []
    for (let layer: Layer | undefined = this; layer; layer = layer.parent) layers.push(layer)
    const entries = new Map<MapKey, unknown>()
    for (const [key, value] of layers.reverse().flatMap((layer) => layer.own())) {
      if (value === ABSENT) entries.delete(key)
      else entries.set(key, value)
    }
    return entries
  }

  #indexOf(key: MapKey): number {
    // One string in the comparison below would turn it from a pointer check into a call, for every map.
    if (isPrimitive(key)) return -1
    const pairs = this.#pairs
    for (let index = 0; index < pairs.length; index += 2) if (pairs[index] === key) return index
    return -1
  }
}

function isPrimitive(key: MapKey): boolean {
  return typeof key !== 'object' && typeof key !== 'function'
}
