import type { MapKey, ValueOf } from '../maps/map-key.ts'
import type { TypeMap } from '../maps/type-map.ts'

/** What a step is written for: HTTP requests, jobs, or either. */
export type Kind = 'http' | 'job' | 'any'

/** A map in which the keys `Provided` are known to be set. */
export type Extensions<Provided = never> = {
  get<K extends Provided & MapKey>(key: K): ValueOf<K>
} & TypeMap

/** A request without its body. */
export interface Parts<Provided = never> {
  readonly method: string
  readonly url: URL
  readonly headers: Headers
  /** The path parameters that the host's router found. */
  readonly params: Readonly<Record<string, string | string[]>>
  readonly extensions: Extensions<Provided>
}

/** A job or a message. */
export interface Job {
  readonly id: string | number
  /** What the panel lists it as. */
  readonly name?: string
  readonly payload?: unknown
  readonly metadata?: Readonly<Record<string, unknown>>
}

interface Fields {
  http: Omit<Parts, 'extensions'> & { readonly request: Request; readonly bodyLimit: number }
  job: { readonly job: Job }
  any: unknown
}

/** What the steps of one run share. */
export type Context<On extends Kind = 'http', Provided = never, State = unknown> = Fields[On] & {
  /** Flows inwards, from middleware to the handler. */
  readonly extensions: Extensions<Provided>
  /** Flows outwards, from the handler to the middleware. */
  readonly responseExtensions: TypeMap
  readonly state: State
}

/** A step that is for either kind knows nothing of the answer, and can only pass it on. */
interface Opaque {
  readonly '~answer': unknown
}

export type Answer<On extends Kind> = { http: Response; job: unknown; any: Opaque }[On]

/** Runs the rest of the pipeline. Once that has settled it may be called again, to retry. */
export type Next<On extends Kind = 'http'> = () => Promise<Answer<On>>

export type Awaitable<T> = T | PromiseLike<T>
