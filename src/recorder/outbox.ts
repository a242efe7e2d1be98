import type { Trace } from '../trace/model.ts'
import type { Definitions } from './definitions.ts'
import { attempt } from './guard.ts'
import type { LiveTrace } from './live-trace.ts'
import { later, soon } from './platform.ts'
import type { Sink } from './sinks/sink.ts'

/** A request that hangs is shown after this long. */
const PATIENCE = 1_000

/** Decides when traces are sent: at their end, again after late accesses, and early when they hang. */
export class Outbox {
  readonly #definitions: Definitions
  readonly #sink: Sink
  readonly #due = new Set<LiveTrace>()
  /** Traces that have not ended, each with the number of accesses that it had when it was last sent. */
  readonly #pending = new Map<LiveTrace, number | undefined>()
  #isFlushScheduled = false
  #isWatching = false
  #reportedDrops = 0

  constructor(definitions: Definitions, sink: Sink) {
    this.#definitions = definitions
    this.#sink = sink
  }

  expect(trace: LiveTrace): void {
    this.#pending.set(trace, undefined)
    this.#watchPending()
  }

  post(trace: LiveTrace): void {
    this.#pending.delete(trace)
    this.#due.add(trace)
    this.flushSoon()
  }

  /** Within this turn of the event loop, because a signal may end the process without warning. */
  flushSoon(): void {
    if (this.#isFlushScheduled) return
    this.#isFlushScheduled = true
    soon(() => attempt(() => this.#flush()))
  }

  /** Sends everything now, even the traces that have not ended. */
  drain(): void {
    for (const trace of this.#pending.keys()) this.#due.add(trace)
    if (this.#due.size > 0 || this.#isFlushScheduled) this.#flush()
  }

  close(): void {
    this.drain()
    this.#sink.close()
  }

  #flush(): void {
    this.#isFlushScheduled = false
    const due = [...this.#due]
    this.#due.clear()
    const { process } = this.#definitions
    let traces: Trace[] = []
    if (this.#sink.isBehind) process.dropped += due.length
    else traces = due.map((trace) => trace.toRecord())
    if (traces.length > 0 && process.dropped > this.#reportedDrops) {
      this.#reportedDrops = process.dropped
      this.#definitions.publish(process)
    }
    const records = [...this.#definitions.takeUnsent(), ...traces]
    if (records.length > 0) this.#sink.send(records)
  }

  #watchPending(): void {
    if (this.#isWatching || this.#pending.size === 0) return
    this.#isWatching = true
    later(() => {
      this.#isWatching = false
      for (const [trace, sentAccesses] of this.#pending) {
        if (trace.elapsed() < PATIENCE || sentAccesses === trace.accesses.length) continue
        this.#pending.set(trace, trace.accesses.length)
        this.#due.add(trace)
        this.flushSoon()
      }
      this.#watchPending()
    }, PATIENCE)
  }
}
