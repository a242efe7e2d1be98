export type MapOperation = 'write' | 'get' | 'miss' | 'default' | 'remove'

export interface MapAccess {
  readonly map: object
  readonly op: MapOperation
  /** What makes the key itself: a token, a class, a key family, or the string or number. */
  readonly identity: unknown
  /** The key's name. Members of one family share an identity and differ by name. */
  readonly name: string
  readonly value?: unknown
  /** The read throws when the value is absent. */
  readonly required?: boolean
  /** The type that the reader declared, when the stored value is not of it. */
  readonly expected?: string
}

/** What the recorder implements. Its methods never throw. */
export interface Observer {
  keyCreated(identity: object): void
  accessed(access: MapAccess): void
}

const HOOK: unique symbol = Symbol.for('typemap-devtools.observer')
const scope = globalThis as { [HOOK]?: { observer: Observer | undefined } }
scope[HOOK] ??= { observer: undefined }

/** Lives on the global object, so that every loaded copy of this package reports to one recorder. */
export const hook: { observer: Observer | undefined } = scope[HOOK]
