export { type Key, type KeyOptions, type KeyWithDefault, key } from './maps/key.ts'
export type { MapKey, ValueOf } from './maps/map-key.ts'
export { MissingKeyError } from './maps/missing-key-error.ts'
export { TypeMap } from './maps/type-map.ts'
