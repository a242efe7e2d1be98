import type { Layer } from './layer.ts'
import type { MapKey } from './map-key.ts'

export type MapOperation = 'write' | 'get' | 'miss' | 'default' | 'remove'

/** `required`: the read throws when the value is absent. `expected`: the type that the value is not of. */
export type MapAccess = [
  layer: Layer,
  op: MapOperation,
  key: MapKey,
  value?: unknown,
  required?: boolean,
  expected?: string,
]

/** A part of a pipeline, whether it ever runs or not. */
export interface PipelineStep {
  readonly kind: 'pipeline' | 'group' | 'middleware' | 'extractor' | 'handler'
  readonly name: string
  /** The user's own function. */
  readonly fn?: object
  readonly provides: readonly MapKey[]
  readonly children?: readonly PipelineStep[]
}

/** Which argument of `use`, `group` or `handle` a step was, and which item of it if that is an array. */
export interface ArgumentPlace {
  readonly fromEnd: number
  readonly indexes: number[]
}

/** The request or the job that a pipeline runs for. */
export interface RunSubject {
  readonly kind: 'http' | 'job'
  readonly name: string
  readonly method?: string
  readonly contentType?: string
  readonly traceparent?: string
}

/** Hands on, with the values that extractors have gathered for the next middleware or handler. */
export type Proceed = (values: readonly unknown[]) => Promise<unknown>

export type StepWork = (proceed: Proceed) => Promise<unknown>

export interface RunObserver {
  /** Calls `work` with a stand-in for `proceed`, by which it sees the step hand on and get the answer. */
  step(step: PipelineStep, work: StepWork, proceed: Proceed): Promise<unknown>
  /** The pipeline has found a key absent that the running step cannot do without. */
  missed(layer: Layer, key: MapKey): void
}

/** What the recorder implements. Its methods throw no error of their own. */
export interface Observer {
  /** Takes a key or a key family. */
  keyCreated(identity: object): void
  accessed(...access: MapAccess): void
  stepMounted(step: PipelineStep, argument?: ArgumentPlace): void
  runStarted(subject: RunSubject, responseExtensions: Layer): RunObserver | undefined
}

const HOOK: unique symbol = Symbol.for('typemap-devtools.observer')
const scope = globalThis as { [HOOK]?: { observer?: Observer } }
scope[HOOK] ??= { observer: undefined }

/**
 * Lives on the global object, so that every loaded copy of this package reports to one recorder. Without an
 * observer an optional call evaluates no argument, so nothing is paid.
 */
export const hook: { observer?: Observer } = scope[HOOK]
