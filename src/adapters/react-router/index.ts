import { attempt } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { type Adapter, withExports } from '../core/adapter.ts'
import {
  type AnyFunction,
  afterMethods,
  firstTimes,
  isWrapped,
  wrapFunction,
  wrapMethods,
} from '../core/wrap.ts'
import type { Route, ServerBuild } from './internals.ts'
import { Providers } from './providers.ts'
import { RouteTree } from './route-tree.ts'
import { Serving } from './serving.ts'

type Exports = Record<(typeof REPLACED)[number], AnyFunction> & {
  RouterContextProvider?: { prototype: object }
}
type BuildSource = ServerBuild | (() => ServerBuild | Promise<ServerBuild>)

const REPLACED = [
  'createContext',
  'createStaticHandler',
  'createMemoryRouter',
  'createRequestHandler',
] as const

export function reactRouterAdapter(recorder: Recorder): Adapter {
  const providers = new Providers(recorder)
  const serving = new Serving(recorder, providers)
  const builds = new WeakMap<object, ServerBuild>()
  const isNew = firstTimes()

  /** Puts recorded copies in the place of the routes, which are the first of `args`. */
  function mount(args: unknown[]): RouteTree {
    const tree = new RouteTree(recorder, serving.run, recorder.sites.ofCaller())
    args[0] = tree.recordedRoutes(args[0] as Route[], { fromEnd: args.length - 1, indexes: [] })
    return tree
  }

  /** A development server asks for the build anew on each request. */
  function recordedBuild(build: ServerBuild): ServerBuild {
    const recorded =
      builds.get(build.routes) ?? attempt(() => new RouteTree(recorder, serving.run).recordedBuild(build))
    if (recorded) builds.set(build.routes, recorded)
    return { ...build, routes: (recorded ?? build).routes }
  }

  function patch(exports: Exports): object | undefined {
    // Contexts are stable from 7.9.
    if (!exports.RouterContextProvider || isWrapped(exports.createContext)) return undefined
    providers.watchClass(exports.RouterContextProvider.prototype)
    const replaced = Object.fromEntries(REPLACED.map((name) => [name, exports[name]]))
    afterMethods<unknown, object>(replaced, ['createContext'], (_self, _args, token) =>
      providers.tokens.noteOrigin(token),
    )
    wrapMethods(replaced, ['createMemoryRouter'], (_self, args, proceed) => {
      if (Array.isArray(args[0])) attempt(() => mount(args))
      return proceed()
    })
    wrapMethods(replaced, ['createStaticHandler'], (_self, args, proceed) => {
      const root = Array.isArray(args[0]) && attempt(() => mount(args).root)
      const handler = proceed() as object
      if (root) {
        wrapMethods<unknown, [Request]>(handler, ['query', 'queryRoute'], (_handler, [request], query) =>
          serving.serve(request, root, query),
        )
      }
      return handler
    })
    wrapMethods<unknown, [BuildSource]>(replaced, ['createRequestHandler'], (_self, args, proceed) => {
      const [source] = args
      const root = recorder.definitions.step({
        kind: 'app',
        name: 'React Router',
        mount: recorder.sites.ofCaller(),
      })
      if (typeof source === 'function') args[0] = async () => recordedBuild(await source())
      else if (source?.routes) args[0] = recordedBuild(source)
      return wrapFunction(proceed() as AnyFunction, (_handler, [request]: [Request], handle) =>
        serving.serve(request, root, handle),
      )
    })
    return withExports(exports, replaced)
  }

  function instrument(routes: Route[]): void {
    if (!isNew(routes)) return
    const args = [routes]
    mount(args)
    routes.splice(0, routes.length, ...(args[0] ?? []))
  }

  const esm = { file: 'dist/development/index.mjs', replaces: REPLACED }
  return {
    framework: 'react-router',
    modules: [
      { name: 'react-router', commonJs: 'dist/development/index.js', esm, majorVersions: [7], patch },
    ],
    takes: 'an array of routes',
    recognises: Array.isArray,
    instrument,
  }
}
