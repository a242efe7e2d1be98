import { attempt } from './guard.ts'
import type { Recorder } from './recorder.ts'

/**
 * Blames errors that escape a step on that step, and delivers the last traces at exit. It listens by
 * wrapping `emit`, because a listener for `unhandledRejection` would keep the app from crashing.
 */
export function watchProcessEvents(recorder: Recorder): void {
  function blameRunningStep(error: unknown, isFatal: boolean): void {
    const span = recorder.scope()?.span
    if (!span) return
    span.trace.leave(span, 'error', error)
    if (isFatal) span.trace.finish('crashed')
    else recorder.outbox.post(span.trace)
  }

  process.emit = new Proxy(process.emit, {
    apply(emit, self, args: [event: unknown, error: unknown]): unknown {
      const [event, error] = args
      if (event === 'unhandledRejection') attempt(() => blameRunningStep(error, false))
      if (event === 'uncaughtExceptionMonitor') {
        attempt(() => blameRunningStep(error, process.listenerCount('uncaughtException') === 0))
      }
      return Reflect.apply(emit, self, args)
    },
  })
  process.on('exit', () => attempt(() => recorder.outbox.close()))
}
