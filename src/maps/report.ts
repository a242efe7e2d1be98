import type { Layer } from './layer.ts'
import { type MapKey, nameOf, traitsOf } from './map-key.ts'
import { hook, type MapOperation } from './observer.ts'

/** Without an observer the optional call evaluates no argument, so nothing is allocated. */
export function report(
  map: Layer,
  op: MapOperation,
  key: MapKey,
  value?: unknown,
  required?: boolean,
  expected?: string,
): void {
  hook.observer?.accessed({
    map,
    op,
    identity: traitsOf(key)?.family ?? key,
    name: nameOf(key),
    value,
    required,
    expected,
  })
}
