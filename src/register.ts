// Importing this file records the process. It is built into one CommonJS file, for `--require` and `--import`.
import { channel } from 'node:diagnostics_channel'
import { join } from 'node:path'
import { isMainThread, parentPort } from 'node:worker_threads'
import { connectAdapter } from './adapters/connect/index.ts'
import { hookModules } from './adapters/core/module-hook.ts'
import { wrapReflection } from './adapters/core/reflection.ts'
import { expressAdapter } from './adapters/express/index.ts'
import { fastifyAdapter } from './adapters/fastify/index.ts'
import { honoAdapter } from './adapters/hono/index.ts'
import { koaAdapter } from './adapters/koa/index.ts'
import { reactRouterAdapter } from './adapters/react-router/index.ts'
import { handoverReceiver } from './adapters/receive.ts'
import { attempt, notice } from './recorder/guard.ts'
import { watchProcessEvents } from './recorder/process-events.ts'
import { Recorder } from './recorder/recorder.ts'
import type { Sink } from './recorder/sinks/sink.ts'
import { SocketSink } from './recorder/sinks/socket-sink.ts'
import { WorkerSink } from './recorder/sinks/worker-sink.ts'
import { Catalog } from './trace/catalog.ts'
import { HANDOVER, type Handover } from './trace/handover.ts'
import { HUB_VARIABLE } from './trace/protocol.ts'

const ADAPTERS = [expressAdapter, koaAdapter, honoAdapter, fastifyAdapter, reactRouterAdapter, connectAdapter]

function chooseSink(catalog: Catalog): Sink | undefined {
  // The thread that runs module hooks, which Node gives the same preloads.
  if (!isMainThread && !parentPort) return undefined
  const hub = process.env[HUB_VARIABLE]
  if (hub) return new SocketSink(JSON.parse(hub), catalog)
  if (!isMainThread) return undefined
  if (process.env.NODE_ENV === 'production' && process.env.TYPEMAP_FORCE !== '1') {
    notice('nothing is recorded, because NODE_ENV is production. Set TYPEMAP_FORCE=1 to record anyway.')
    return undefined
  }
  return new WorkerSink(join(__dirname, 'hub', 'embedded.js'))
}

function startRecorder(): ((handover: Handover) => void) | undefined {
  const catalog = new Catalog()
  const sink = chooseSink(catalog)
  if (!sink) return undefined
  const recorder = new Recorder(catalog, sink, { pid: process.pid, title: process.argv[1] ?? 'node' })
  const adapters = ADAPTERS.map((create) => create(recorder))
  watchProcessEvents(recorder)
  hookModules(
    recorder,
    adapters.flatMap(({ modules }) => modules),
  )
  const receive = handoverReceiver(recorder, adapters)
  return (handover) => {
    if (handover.realm !== globalThis) attempt(() => wrapReflection(handover.realm))
    receive(handover)
  }
}

function register(): void {
  const handovers = channel(HANDOVER)
  const receive = handovers.hasSubscribers ? undefined : startRecorder()
  if (receive) handovers.subscribe((handover) => receive(handover as Handover))
  handovers.publish({ realm: globalThis } satisfies Handover)
}

attempt(register)
