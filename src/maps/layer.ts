import { checkKey, isOrdinary, type MapKey, traitsOf } from './map-key.ts'

/** Stands for no value, since `undefined` can be stored. Stored itself, it hides the parent's value. */
export const ABSENT: unique symbol = Symbol.for('typemap-devtools.absent')

/** Up to sixteen pairs, scanning beats hashing. */
const SCAN_LIMIT = 32

/**
 * The storage of one map. It reports nothing.
 *
 * A request holds a handful of values, so they sit in one flat array. Every request writes them in much the
 * same order, so a key's position in the last map is nearly always its position in this one. Keys own no
 * slots: memory follows what the map holds, and two copies of this package cannot collide.
 */
export class Layer {
  parent: Layer | undefined
  /** Keys and values in turn, until `#table` takes over. */
  readonly #pairs: unknown[] = []
  #table: Map<MapKey, unknown> | undefined
  /** The bits of the tokens that may be here. */
  #bits = 0

  /** The value at the token's last known position. `undefined` proves nothing: ask `find`. */
  guess(key: MapKey): unknown {
    // Keeps classes and strings away from the lines below, which the engine then compiles for tokens alone.
    const traits = typeof key === 'object' && key?.['~traits']
    if (!traits) return undefined
    const pairs = this.#pairs
    const { position } = traits
    return position < pairs.length && pairs[position] === key ? pairs[position + 1] : undefined
  }

  /** The nearest layer that has an entry for `key`, be it a value or `ABSENT`. */
  owner(key: MapKey): Layer | undefined {
    let layer: Layer | undefined = this
    while (layer && layer.#seek(key) === layer.#pairs.length && !layer.#table?.has(key)) layer = layer.parent
    return layer
  }

  /** The nearest value under `key`, or `ABSENT`. */
  find(key: MapKey): unknown {
    const owner = this.owner(key)
    if (!owner) return ABSENT
    return owner.#table ? owner.#table.get(key) : owner.#pairs[owner.#seek(key) + 1]
  }

  put(key: MapKey, value: unknown): void {
    const pairs = this.#pairs
    const traits = typeof key === 'object' && key?.['~traits']
    if (traits && !(this.#bits & traits.bit) && pairs.length < SCAN_LIMIT) {
      this.#bits |= traits.bit
      traits.position = pairs.push(key, value) - 2
    } else {
      this.#putAfterSearch(key, value)
    }
  }

  /** The entries as a `Map`. `ABSENT` and deferred values must go in here, where `guess` does not look. */
  table(): Map<MapKey, unknown> {
    this.#table ??= new Map(this.own())
    this.#pairs.length = 0
    this.#bits = -1
    return this.#table
  }

  /** Forgets this layer's own entry, which uncovers the parent's. */
  drop(key: MapKey): void {
    this.#pairs.splice(this.#seek(key), 2)
    this.#table?.delete(key)
  }

  /** A copy of this layer's own entries, the hidden ones among them. */
  own(): [MapKey, unknown][] {
    const entries = [...(this.#table ?? [])]
    for (let position = 0; position < this.#pairs.length; position += 2) {
      entries.push(this.#pairs.slice(position, position + 2) as [MapKey, unknown])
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

  #putAfterSearch(key: MapKey, value: unknown): void {
    const position = this.#seek(key)
    if (this.#table || position === SCAN_LIMIT || isOrdinary(key)) {
      this.table().set(key, value)
    } else {
      this.#pairs[position] = key
      this.#pairs[position + 1] = value
    }
  }

  /** The key's position in the array, or else the array's end. */
  #seek(key: MapKey): number {
    const pairs = this.#pairs
    // One string in the loop below would turn its pointer comparison into a call, for every map.
    if (isOrdinary(key)) return pairs.length
    let position = 0
    while (position < pairs.length && pairs[position] !== key) position += 2
    const traits = traitsOf(key)
    if (traits) traits.position = position
    else checkKey(key)
    return position
  }
}
