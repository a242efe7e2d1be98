import { attempt } from './guard.ts'
import type { LiveSpan } from './live-span.ts'
import type { Recorder } from './recorder.ts'

/**
 * Blames errors that escape a step on that step, and delivers the last traces at exit. It listens by
 * wrapping `emit`, because a listener for `unhandledRejection` would keep the app from crashing.
 */
export function watchProcessEvents(recorder: Recorder): void {
  /** Of the latest rejection, which comes again as an exception if nobody handles it. */
  let rejecter: LiveSpan | undefined

  function noteRejection(error: unknown, promise: unknown): void {
    rejecter = recorder.scopeOfRejected(promise)?.span
    blame(rejecter, error, false)
  }

  function noteException(error: unknown, origin: unknown): void {
    const span = recorder.scope()?.span ?? (origin === 'unhandledRejection' ? rejecter : undefined)
    blame(span, error, process.listenerCount('uncaughtException') === 0)
  }

  function blame(span: LiveSpan | undefined, error: unknown, isFatal: boolean): void {
    if (!span) return
    span.trace.leave(span, 'error', error)
    if (isFatal) span.trace.finish('crashed')
    else recorder.outbox.post(span.trace)
  }

  process.emit = new Proxy(process.emit, {
    apply(emit, self, args: [event: unknown, error: unknown, source: unknown]): unknown {
      const [event, error, source] = args
      if (event === 'unhandledRejection') attempt(() => noteRejection(error, source))
      if (event === 'uncaughtExceptionMonitor') attempt(() => noteException(error, source))
      return Reflect.apply(emit, self, args)
    },
  })
  process.on('exit', () => attempt(() => recorder.outbox.close()))
}
