import { createContextKey, createContextValues } from '@connectrpc/connect'
import { createContext, RouterContextProvider } from 'react-router'
import { key, TypeMap } from '../src/index.ts'

export const KEYS_DEFINED = 500
export const WRITES = 8
export const READS = 24

/** Serves one request, and returns the sum of what it read so that no work can be optimised away. */
export type Contender = (route: number) => number

/** Defines all the keys, and gives each route eight of them from across the whole range. */
function routesOf<K>(count: number, define: (name: string) => K): K[][] {
  const keys = Array.from({ length: KEYS_DEFINED }, (_, index) => define(`key${index}`))
  return Array.from({ length: count }, (_, route) =>
    Array.from({ length: WRITES }, (_, write) => keys[(write * 61 + route * 7) % KEYS_DEFINED] as K),
  )
}

/** Each has its own copy of the loops: shared ones would see four kinds of map, and slow them all down. */
export function contenders(routeCount: number): Record<string, Contender> {
  const tokens = routesOf(routeCount, (name) => key<number>(name))
  const symbols = routesOf(routeCount, (name) => Symbol(name))
  const connectKeys = routesOf(routeCount, (description) => createContextKey(0, { description }))
  const routerKeys = routesOf(routeCount, () => createContext<number>())
  return {
    TypeMap(route: number): number {
      const keys = tokens[route] ?? []
      const map = retain(new TypeMap())
      for (const key of keys) map.set(key, route)
      let sum = 0
      for (let read = 0; read < READS; read += WRITES) for (const key of keys) sum += map.get(key) ?? 0
      return sum
    },
    Map(route: number): number {
      const keys = symbols[route] ?? []
      const map = retain(new Map<symbol, number>())
      for (const key of keys) map.set(key, route)
      let sum = 0
      for (let read = 0; read < READS; read += WRITES) for (const key of keys) sum += map.get(key) ?? 0
      return sum
    },
    'Connect ContextValues'(route: number): number {
      const keys = connectKeys[route] ?? []
      const map = retain(createContextValues())
      for (const key of keys) map.set(key, route)
      let sum = 0
      for (let read = 0; read < READS; read += WRITES) for (const key of keys) sum += map.get(key)
      return sum
    },
    'React Router provider'(route: number): number {
      const keys = routerKeys[route] ?? []
      const map = retain(new RouterContextProvider())
      for (const key of keys) map.set(key, route)
      let sum = 0
      for (let read = 0; read < READS; read += WRITES) for (const key of keys) sum += map.get(key)
      return sum
    },
  }
}

const latest: { map?: unknown } = {}

/** A real request's map outlives the function that made it, so its allocation must not be elided. */
function retain<T>(map: T): T {
  latest.map = map
  return map
}
