import { attempt } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { prepareHttpPrototype } from '../core/http-exchange.ts'
import type { FrameworkHook } from '../core/module-hook.ts'
import { wrapMethods } from '../core/wrap.ts'
import { type Application, type Express, layerPrototype, routerPrototype } from './internals.ts'
import { Locals } from './locals.ts'
import { Mounts } from './mounts.ts'
import { Routing } from './routing.ts'
import { Stack } from './stack.ts'

export function expressHook(recorder: Recorder): FrameworkHook {
  const mounts = new Mounts(recorder)
  const locals = new Locals(recorder, mounts)
  const routing = new Routing(recorder, new Stack(recorder, mounts), locals)
  // Several copies of Express 5 may share one router package.
  const patchedRouters = new WeakSet<object>()

  function patch(exports: unknown, directory: string): void {
    const express = exports as Express
    const router = routerPrototype(express)
    if (!patchedRouters.has(router)) {
      patchedRouters.add(router)
      routing.watchRouter(router, layerPrototype(express))
      mounts.watchRouter(router, express.Route.prototype)
    }
    mounts.watchApplication(express.application, directory)
    routing.watchApplication(express.application)
    locals.watchRendering(express.response)
    prepareHttpPrototype(recorder, express.request, 'req')
    prepareHttpPrototype(recorder, express.response, 'res')
    wrapMethods<Application>(express.application, ['init'], (app, _args, proceed) => {
      const result = proceed()
      attempt(() => locals.watchApplication(app))
      return result
    })
  }

  return { name: 'express', file: 'lib/express.js', majorVersions: [4, 5], patch }
}
