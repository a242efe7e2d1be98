import { Allowance } from './allowance.ts'
import type { Definitions } from './definitions.ts'
import { attempt, contain } from './guard.ts'
import type { LiveTrace } from './live-trace.ts'
import { Packer } from './packer.ts'
import { later, now, whileAlive } from './platform.ts'
import type { Sink } from './sinks/sink.ts'
import { markWaiting } from './transparency.ts'

/** A request that hangs is shown after this many milliseconds. */
const PATIENCE = 1_000
const GATHERING_TIME = 100
/** More would keep their requests from dying young. */
const MAX_UNPACKED = 4

/** Where a trace is among those that have not ended and have changed since they were sent, or one of these. */
export type Postage = number
export const SENT: Postage = -1
const DUE: Postage = -2

/** Decides when traces are sent: at their end, again after late accesses, and early when they hang. */
export class Outbox {
  readonly #definitions: Definitions
  readonly #sink: Sink
  readonly #packer = new Packer()
  /** A write costs as much as recording a request, so under load many requests share one. */
  readonly #writes = new Allowance({ burst: 2_000, perSecond: 1 })
  /** What a weak reference points at survives into the old heap, which slows an app under load. */
  readonly #loosenings = new Allowance({ burst: 1_000, perSecond: 1 })
  readonly #pending: LiveTrace[] = []
  #due: LiveTrace[] = []
  #schedule: 'none' | 'soon' | 'gathering' = 'none'
  #isWatching = false
  #reportedDrops = 0

  constructor(definitions: Definitions, sink: Sink) {
    this.#definitions = definitions
    this.#sink = sink
  }

  expect(trace: LiveTrace): void {
    trace.postage = this.#pending.push(trace) - 1
    if (!this.#isWatching) this.#watchPending()
  }

  /** For the start of a trace, and not the end of one, after which more may happen to it in the same turn. */
  packGathered(): void {
    if (this.#schedule === 'gathering' && this.#due.length >= MAX_UNPACKED) this.#pack()
  }

  post(trace: LiveTrace): void {
    const { postage } = trace
    if (postage >= 0) {
      const last = this.#pending.pop() as LiveTrace
      if (last !== trace) this.#pending[postage] = last
      last.postage = postage
    }
    if (postage !== DUE) this.#due.push(trace)
    trace.postage = DUE
    this.flushSoon()
  }

  /** Within this turn of the event loop unless under load, because a signal may end the process without warning. */
  flushSoon(): void {
    if (this.#schedule === 'none') this.#scheduleFlush()
  }

  /** Sends everything now, even the traces that have not ended. */
  drain(): void {
    for (const trace of [...this.#pending]) this.post(trace)
    if (this.#schedule !== 'none') this.#flush()
  }

  close(): void {
    this.drain()
    this.#sink.close()
  }

  #scheduleFlush(): void {
    const flush = (): void => attempt(() => this.#flush())
    this.#schedule = this.#writes.take(now()) ? 'soon' : 'gathering'
    if (this.#schedule === 'soon') whileAlive(flush)
    else later(flush, GATHERING_TIME)
  }

  #flush(): void {
    this.#schedule = 'none'
    this.#pack()
    this.#send()
  }

  #pack(): void {
    const due = this.#due
    const { isBehind } = this.#sink
    const time = now()
    this.#due = []
    markWaiting()
    for (const trace of due) {
      trace.postage = SENT
      try {
        if (isBehind) this.#definitions.process.dropped++
        else this.#packer.add(trace)
        if (this.#packer.isFull) this.#send()
        if (trace.state === 'pending' || this.#loosenings.take(time)) trace.loosen()
      } catch (error) {
        this.#definitions.process.dropped++
        contain(error)
      }
    }
  }

  #send(): void {
    const { process, dropped } = this.#definitions.process
    const { traceCount } = this.#packer
    const traces = traceCount > 0 ? this.#packer.take(process) : undefined
    if (traces && dropped > this.#reportedDrops) this.#reportDrops()
    // Only now, since laying out a trace may define steps.
    const definitions = this.#definitions.takeUnsent()
    if (traces || definitions.length > 0) this.#sink.send({ definitions, traces, traceCount })
  }

  #reportDrops(): void {
    this.#reportedDrops = this.#definitions.process.dropped
    this.#definitions.publish(this.#definitions.process)
  }

  #watchPending(): void {
    this.#isWatching = true
    later(() => {
      this.#isWatching = false
      // One that never ends is thus forgotten. Any other comes back at its next change.
      for (const trace of this.#pending.filter((pending) => pending.elapsed() >= PATIENCE * 1000))
        this.post(trace)
      // The last traces before a lull may have been dropped.
      const hasDrops = this.#definitions.process.dropped > this.#reportedDrops
      if (hasDrops) this.#reportDrops()
      if (hasDrops) this.flushSoon()
      if (this.#pending.length > 0) this.#watchPending()
    }, PATIENCE)
  }
}
