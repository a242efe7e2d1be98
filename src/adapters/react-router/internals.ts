// The parts of React Router 7 that the adapter relies on.
import type { AnyFunction } from '../core/wrap.ts'

export interface RouteFunctions {
  middleware?: AnyFunction[]
  loader?: AnyFunction | boolean
  action?: AnyFunction | boolean
}

export interface Route extends RouteFunctions {
  id?: string
  path?: string
  index?: boolean
  children?: Route[]
  lazy?: (() => Promise<RouteFunctions>) | Record<string, (() => Promise<unknown>) | undefined>
}

/** What the framework mode's compiler makes of an app. */
export interface ServerBuild {
  routes: Record<
    string,
    (Pick<Route, 'path' | 'index'> & { parentId?: string; module: RouteFunctions }) | undefined
  >
}

/** What middleware, loaders and actions receive. */
export interface Arguments {
  request: Request
  context: unknown
  /** The paths of the matched routes, joined. */
  pattern?: string
  unstable_pattern?: string
}

export interface Token {
  defaultValue?: unknown
}

export interface Provider {
  get(token: Token): unknown
  set(token: Token, value: unknown): void
}

export function isProvider(context: unknown): context is Provider {
  const prototype: object | null = context ? Object.getPrototypeOf(context) : null
  return prototype !== null && 'get' in prototype && 'set' in prototype && !(context instanceof Map)
}
