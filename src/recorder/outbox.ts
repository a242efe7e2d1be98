import type { Definitions } from './definitions.ts'
import { attempt, contain } from './guard.ts'
import { JsonWriter } from './json-writer.ts'
import type { LiveTrace } from './live-trace.ts'
import { later, soon } from './platform.ts'
import { type Sink, toLines } from './sinks/sink.ts'

/** A request that hangs is shown after this many milliseconds. */
const PATIENCE = 1_000

/** The outbox's own notes on a trace. A `Map` that churns would keep finished traces from being collected. */
export interface Postage {
  isDue: boolean
  /** Where it is among the traces that have not ended. */
  pendingAt: number | undefined
  /** How many accesses it had when it was last sent for hanging. */
  sentAccesses: number | undefined
}

/** Decides when traces are sent: at their end, again after late accesses, and early when they hang. */
export class Outbox {
  readonly #definitions: Definitions
  readonly #sink: Sink
  readonly #json = new JsonWriter()
  readonly #due: LiveTrace[] = []
  readonly #pending: LiveTrace[] = []
  #isFlushScheduled = false
  #isWatching = false
  #reportedDrops = 0

  constructor(definitions: Definitions, sink: Sink) {
    this.#definitions = definitions
    this.#sink = sink
  }

  expect(trace: LiveTrace): void {
    trace.postage.pendingAt = this.#pending.push(trace) - 1
    this.#watchPending()
  }

  post(trace: LiveTrace): void {
    const { pendingAt } = trace.postage
    if (pendingAt !== undefined) {
      const last = this.#pending.pop() as LiveTrace
      if (last !== trace) this.#pending[pendingAt] = last
      last.postage.pendingAt = pendingAt
      trace.postage.pendingAt = undefined
    }
    this.#makeDue(trace)
  }

  /** Within this turn of the event loop, because a signal may end the process without warning. */
  flushSoon(): void {
    if (this.#isFlushScheduled) return
    this.#isFlushScheduled = true
    soon(() => attempt(() => this.#flush()))
  }

  /** Sends everything now, even the traces that have not ended. */
  drain(): void {
    for (const trace of this.#pending) this.#makeDue(trace)
    if (this.#isFlushScheduled) this.#flush()
  }

  close(): void {
    this.drain()
    this.#sink.close()
  }

  #makeDue(trace: LiveTrace): void {
    if (!trace.postage.isDue) this.#due.push(trace)
    trace.postage.isDue = true
    this.flushSoon()
  }

  #flush(): void {
    this.#isFlushScheduled = false
    const { process } = this.#definitions
    const { isBehind } = this.#sink
    for (const trace of this.#due.splice(0)) {
      trace.postage.isDue = false
      if (isBehind) process.dropped++
      else this.#write(trace)
    }
    if (this.#json.length > 0 && process.dropped > this.#reportedDrops) this.#reportDrops()
    // Only now, since laying out a trace may define steps.
    const definitions = this.#definitions.takeUnsent()
    if (definitions.length > 0) this.#sink.send(toLines(definitions))
    if (this.#json.length > 0) this.#sink.send(this.#json.take())
  }

  #write(trace: LiveTrace): void {
    const { length } = this.#json
    try {
      trace.writeTo(this.#json)
    } catch (error) {
      this.#json.length = length
      this.#definitions.process.dropped++
      contain(error)
    }
  }

  #reportDrops(): void {
    this.#reportedDrops = this.#definitions.process.dropped
    this.#definitions.publish(this.#definitions.process)
  }

  #watchPending(): void {
    if (this.#isWatching) return
    this.#isWatching = true
    later(() => {
      this.#isWatching = false
      for (const trace of this.#pending) {
        const { postage, accesses } = trace
        if (trace.elapsed() < PATIENCE * 1000 || postage.sentAccesses === accesses.length) continue
        postage.sentAccesses = accesses.length
        this.#makeDue(trace)
      }
      // The last traces before a lull may have been dropped.
      const hasDrops = this.#definitions.process.dropped > this.#reportedDrops
      if (hasDrops) this.#reportDrops()
      if (hasDrops) this.flushSoon()
      if (this.#pending.length > 0) this.#watchPending()
    }, PATIENCE)
  }
}
