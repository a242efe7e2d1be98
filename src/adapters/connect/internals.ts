// The parts of Connect-ES 2 that the adapter relies on.
import type { AnyFunction } from '../core/wrap.ts'

export interface ContextKey {
  id: symbol
}

export type Next = (request: { contextValues?: unknown }) => Promise<unknown>
export type Interceptor = (next: Next) => Next

export interface Options {
  interceptors?: Interceptor[]
  /** Present in what a server adapter takes. */
  routes?: (router: Router) => void
}

export interface Method {
  name: string
  localName: string
  methodKind: string
}

export interface UniversalRequest {
  method: string
  url: string
  header: Headers
  contextValues?: unknown
}

export interface UniversalResponse {
  status: number
  header?: Headers
  body?: AsyncIterable<unknown>
}

export interface Handler extends AnyFunction {
  method: Method
  requestPath: string
}

export interface Router {
  handlers: Handler[]
}
