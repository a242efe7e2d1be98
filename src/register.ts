// Importing this file records the process. It is built into one CommonJS file, for `--require` and `--import`.
import { join } from 'node:path'
import { isMainThread } from 'node:worker_threads'
import { hookFrameworks } from './adapters/core/module-hook.ts'
import { expressHook } from './adapters/express/index.ts'
import { observeMaps } from './adapters/typemap/index.ts'
import { attempt, notice } from './recorder/guard.ts'
import { watchProcessEvents } from './recorder/process-events.ts'
import { Recorder } from './recorder/recorder.ts'
import type { Sink } from './recorder/sinks/sink.ts'
import { SocketSink } from './recorder/sinks/socket-sink.ts'
import { WorkerSink } from './recorder/sinks/worker-sink.ts'
import { Catalog } from './trace/catalog.ts'
import { HUB_VARIABLE } from './trace/protocol.ts'

/** On the global object, so that a second copy of this package leaves the recording to the first. */
const REGISTERED = Symbol.for('typemap-devtools.registered')

function chooseSink(catalog: Catalog): Sink | undefined {
  const hub = process.env[HUB_VARIABLE]
  if (hub) return new SocketSink(JSON.parse(hub), catalog)
  if (!isMainThread) return undefined
  if (process.env.NODE_ENV === 'production' && process.env.TYPEMAP_FORCE !== '1') {
    notice('nothing is recorded, because NODE_ENV is production. Set TYPEMAP_FORCE=1 to record anyway.')
    return undefined
  }
  return new WorkerSink(join(__dirname, 'hub', 'embedded.js'))
}

function register(): void {
  if (REGISTERED in globalThis) return
  Object.defineProperty(globalThis, REGISTERED, { value: true })
  const catalog = new Catalog()
  const sink = chooseSink(catalog)
  if (!sink) return
  const recorder = new Recorder(catalog, sink)
  watchProcessEvents(recorder)
  observeMaps(recorder)
  hookFrameworks(recorder, [expressHook(recorder)])
}

attempt(register)
