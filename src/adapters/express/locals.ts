import { attempt } from '../../recorder/guard.ts'
import type { Holder } from '../../recorder/holder.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { scopeIn } from '../../recorder/scopes.ts'
import { watcherField } from '../../recorder/trace-field.ts'
import { traceOfRequest } from '../core/http-exchange.ts'
import { WatchedBag } from '../core/watched-bag.ts'
import { wrapMethods } from '../core/wrap.ts'
import type { Application } from './internals.ts'
import type { Mounts } from './mounts.ts'

const UNDEFINED_VARIABLE = /([\w$]+) is not defined\s*$/

const renderedLocals = watcherField<Holder>()

/** Watches `app.locals`, and what templates fail to find in the locals. */
export class Locals {
  readonly #recorder: Recorder
  readonly #mounts: Mounts

  constructor(recorder: Recorder, mounts: Mounts) {
    this.#recorder = recorder
    this.#mounts = mounts
  }

  watchApplication(app: Application): void {
    const carrier = this.#recorder.carrier('app.locals', {
      isOwnField: (property) => property === 'settings',
    })
    app.locals = WatchedBag.watch(this.#recorder, carrier, app.locals)?.proxy ?? app.locals
  }

  /** A template reads a copy of the locals, so its miss shows only in the error that it throws. */
  watchRendering(response: object): void {
    wrapMethods<{ locals?: unknown }>(response, ['render'], (res, _args, proceed) => {
      const trace = traceOfRequest(res)
      const locals = trace && WatchedBag.of(res.locals)
      if (!locals) return proceed()
      renderedLocals.set(trace, locals.holder)
      const renderer = scopeIn(trace).span
      const site = { id: attempt(() => this.#mounts.callSite()) }
      function noteMiss(span: LiveSpan): void {
        if (span !== renderer || span.error?.name !== 'ReferenceError') return
        const [, name] = UNDEFINED_VARIABLE.exec(span.error.message) ?? []
        const holder = renderedLocals.get(span.trace)
        const key = name && holder?.carrier.property(name)
        if (key) holder?.record('miss', key, undefined, { required: true, scope: span.inbound, site })
      }
      trace.onError = noteMiss
      return proceed()
    })
  }
}
