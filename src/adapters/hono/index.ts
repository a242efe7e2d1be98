import { attempt } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { type Adapter, withExports } from '../core/adapter.ts'
import { afterMethods, firstTimes } from '../core/wrap.ts'
import { type App, isApp } from './internals.ts'
import { Serving } from './serving.ts'
import { Stack } from './stack.ts'

type AppClass = new (...args: unknown[]) => App

export function honoAdapter(recorder: Recorder): Adapter {
  const stack = new Stack(recorder)
  const serving = new Serving(recorder, stack)
  const isNew = firstTimes()

  /** Hono's methods are fields of each app, so there is no prototype to patch. */
  function instrument(app: App): void {
    if (!isNew(app)) return
    stack.watchMounts(app)
    serving.watch(app)
    afterMethods<App, App>(app, ['basePath'], (_app, _args, derived) => instrument(derived))
  }

  function patch(exports: { HonoBase: AppClass }): object {
    const HonoBase = new Proxy(exports.HonoBase, {
      construct(target, args, subclass): App {
        const app: App = Reflect.construct(target, args, subclass)
        attempt(() => instrument(app))
        return app
      },
    })
    return withExports(exports, { HonoBase })
  }

  const esm = { file: 'dist/hono-base.js', replaces: ['HonoBase'] }
  return {
    framework: 'hono',
    modules: [{ name: 'hono', commonJs: 'dist/cjs/hono-base.js', esm, majorVersions: [4], patch }],
    takes: 'a Hono app',
    recognises: isApp,
    instrument,
  }
}
