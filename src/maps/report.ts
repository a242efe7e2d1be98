import { type MapKey, nameOf, traitsOf } from './map-key.ts'
import { hook, type MapAccess, type MapOperation } from './observer.ts'

type Detail = Pick<MapAccess, 'required' | 'expected'>

export const REQUIRED: Detail = { required: true }

/** Without an observer the optional call evaluates no argument, so nothing is allocated. */
export function report(map: object, op: MapOperation, key: MapKey, value?: unknown, detail?: Detail): void {
  hook.observer?.accessed({
    map,
    op,
    identity: traitsOf(key)?.family ?? key,
    name: nameOf(key),
    value,
    ...detail,
  })
}
