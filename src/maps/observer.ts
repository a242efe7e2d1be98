import type { MapKey } from './map-key.ts'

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

/** A part of a pipeline, whether it ever runs or not. */
export interface PipelineStep {
  readonly kind: 'pipeline' | 'group' | 'middleware' | 'extractor' | 'handler'
  readonly name: string
  /** The user's own function. */
  readonly fn?: object
  readonly provides: readonly MapKey[]
  readonly children?: readonly PipelineStep[]
}

/** The request or the job that a pipeline runs for. */
export interface RunSubject {
  readonly kind: 'http' | 'job'
  readonly name: string
  readonly method?: string
  readonly bodyType?: string
}

export type Proceed = (values: readonly unknown[]) => Promise<unknown>

export interface RunObserver {
  /** Calls `work` with a stand-in for `proceed`, by which it sees the step hand on and get the answer. */
  step(step: PipelineStep, work: (proceed: Proceed) => Promise<unknown>, proceed: Proceed): Promise<unknown>
}

/** What the recorder implements. Its methods never throw. */
export interface Observer {
  keyCreated(identity: object): void
  accessed(access: MapAccess): void
  /** `indexes` lead to the step within the last argument of the call that mounts it. */
  stepMounted?(step: PipelineStep, indexes: readonly number[]): void
  runStarted?(subject: RunSubject, extensions: object, responseExtensions: object): RunObserver | undefined
}

const HOOK: unique symbol = Symbol.for('typemap-devtools.observer')
const scope = globalThis as { [HOOK]?: { observer: Observer | undefined } }
scope[HOOK] ??= { observer: undefined }

/** Lives on the global object, so that every loaded copy of this package reports to one recorder. */
export const hook: { observer: Observer | undefined } = scope[HOOK]
