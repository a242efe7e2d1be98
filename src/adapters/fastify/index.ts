import { subscribe } from 'node:diagnostics_channel'
import { attempt } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Adapter } from '../core/adapter.ts'
import { isSupported } from '../core/module-hook.ts'
import { firstTimes } from '../core/wrap.ts'
import { type Instance, isInstance } from './internals.ts'
import { Lifecycle } from './lifecycle.ts'
import { Requests } from './requests.ts'

/** Fastify announces each app on a channel, which also reaches out of bundles and of Jest. */
export function fastifyAdapter(recorder: Recorder): Adapter {
  const requests = new Requests(recorder)
  const isNew = firstTimes()

  function instrument(app: Instance): void {
    if (isNew(app) && isSupported(recorder, 'fastify', app.version, [5]))
      new Lifecycle(recorder, requests, app)
  }

  subscribe('fastify.initialization', (message) =>
    attempt(() => instrument((message as { fastify: Instance }).fastify)),
  )
  return { framework: 'fastify', modules: [], takes: 'a Fastify app', recognises: isInstance, instrument }
}
