import type { Recorder } from '../../recorder/recorder.ts'
import type { Adapter } from '../core/adapter.ts'
import { afterMethods, firstTimes, isWrapped } from '../core/wrap.ts'
import {
  type Application,
  type Express,
  isApplication,
  prototypesBehind,
  type Router,
  scratchRouter,
} from './internals.ts'
import { Locals } from './locals.ts'
import { Mounts } from './mounts.ts'
import { Routing } from './routing.ts'
import { Stack } from './stack.ts'

export function expressAdapter(recorder: Recorder): Adapter {
  const mounts = new Mounts(recorder)
  const locals = new Locals(recorder, mounts)
  const routing = new Routing(recorder, new Stack(recorder, mounts))
  // Several copies of Express 5 may share one router package, and several apps one copy of Express.
  const isNew = firstTimes()

  function watchShared(scratch: Router, response: object): void {
    const { router, route, layer } = prototypesBehind(scratch)
    if (isNew(router)) {
      routing.watchRouter(router, layer)
      mounts.watchRouter(router, route)
    }
    if (isNew(response)) locals.watchRendering(response)
  }

  function patch({ Router, application, response }: Express, directory: string): undefined {
    watchShared(Router(), response)
    mounts.watchApplication(application, directory)
    routing.watchApplication(application)
    afterMethods<Application>(application, ['init'], (app) => locals.watchApplication(app))
  }

  function instrument(app: Application): void {
    if (isWrapped(Reflect.get(app, 'handle'))) return
    watchShared(scratchRouter(app), Object.getPrototypeOf(app.response))
    mounts.watchApplication(app)
    routing.watchApplication(app)
    locals.watchApplication(app)
  }

  return {
    framework: 'express',
    modules: [{ name: 'express', commonJs: 'lib/express.js', majorVersions: [4, 5], patch }],
    takes: 'an Express app',
    recognises: isApplication,
    instrument,
  }
}
