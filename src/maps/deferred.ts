/** A stored value that is made when it is first read. Plain names, so that every copy of this package knows it. */
export interface Deferred<Source = unknown> {
  (): unknown
  readonly '~source': Source
  readonly '~make': (source: Source) => unknown
  '~made': boolean
}

/** Runs `make` until it has once succeeded. */
export function defer<Source>(source: Source, make: (source: Source) => unknown): Deferred<Source> {
  let value: unknown
  const read = (): unknown => {
    if (!deferred['~made']) value = make(source)
    deferred['~made'] = true
    return value
  }
  const deferred: Deferred<Source> = Object.assign(read, { '~source': source, '~make': make, '~made': false })
  return deferred
}

export function isDeferred(stored: unknown): stored is Deferred {
  return typeof stored === 'function' && '~source' in stored
}

export function force(stored: unknown): unknown {
  return isDeferred(stored) ? stored() : stored
}
