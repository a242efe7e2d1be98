import { ABSENT, Layer } from './layer.ts'
import { type MapKey, traitsOf, type ValueOf } from './map-key.ts'
import { MissingKeyError } from './missing-key-error.ts'
import { REQUIRED, report } from './report.ts'

/** What a read gives when nothing is stored. */
type Miss<K> = K extends { readonly default: () => unknown } ? never : undefined

/**
 * A map in which each key has its own value type.
 *
 * @example
 * ```ts
 * const locale = key<string>('locale')
 * const map = new TypeMap().set(locale, 'de')
 *
 * map.get(locale) // => 'de'
 * ```
 */
export class TypeMap {
  readonly #layer = new Layer()

  /** The value under `key`, or else the key's default, or else `undefined`. */
  get<K extends MapKey>(key: K): ValueOf<K> | Miss<K> {
    const value = this.#read(key)
    return (value === ABSENT ? undefined : value) as ValueOf<K>
  }

  /** Like `get`, but throws a {@link MissingKeyError} when there is no value. */
  require<K extends MapKey>(key: K): ValueOf<K> {
    const value = this.#read(key, REQUIRED)
    if (value === ABSENT) throw new MissingKeyError(key, this.#layer.visible().keys())
    return value as ValueOf<K>
  }

  /** Whether a value is stored. A stored `undefined` counts, a default does not. */
  has(key: MapKey): boolean {
    const value = this.#layer.find(key)
    if (value === ABSENT) report(this, 'miss', key)
    else report(this, 'get', key, value)
    return value !== ABSENT
  }

  set<K extends MapKey>(key: K, value: ValueOf<K>): this {
    this.#layer.put(key, value)
    report(this, 'write', key, value)
    return this
  }

  /** Returns whether there was a value. */
  delete(key: MapKey): boolean {
    if (this.#layer.find(key) === ABSENT) return false
    this.#layer.remove(key)
    report(this, 'remove', key)
    return true
  }

  #read(key: MapKey, detail?: typeof REQUIRED): unknown {
    const stored = this.#layer.find(key)
    if (stored !== ABSENT) {
      report(this, 'get', key, stored, detail)
      return stored
    }
    const makeDefault = traitsOf(key)?.default
    const value = makeDefault?.()
    report(this, makeDefault ? 'default' : 'miss', key, value, detail)
    return makeDefault ? value : ABSENT
  }
}
