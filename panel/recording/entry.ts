import { recordLine } from '../../src/trace/file.ts'
import type { Trace } from '../../src/trace/model.ts'
import type { AnalysedTrace } from '../../src/trace/protocol.ts'
import { parseTraceparent } from '../../src/trace/traceparent.ts'
import { type Story, tell } from '../story/story.ts'
import type { Pattern } from './pattern.ts'

/** A request or job as the panel holds it. */
export interface Entry
  extends Pick<Trace, 'id' | 'kind' | 'name' | 'status' | 'state' | 'startedAt' | 'duration'> {
  /** For a job, its kind. */
  method: string
  /** Shared by the requests of one distributed trace. */
  traceId: string | undefined
  pattern: Pattern
  /** Its line in a recording. As objects, thousands of traces would stall the garbage collector. */
  line: string
}

export function toEntry(trace: AnalysedTrace, pattern: Pattern): Entry {
  const { id, kind, name, status, state, startedAt, duration, method = kind } = trace
  const traceId = parseTraceparent(trace.traceparent)?.traceId
  return {
    id,
    kind,
    name,
    status,
    state,
    startedAt,
    duration,
    method,
    traceId,
    pattern,
    line: recordLine(trace),
  }
}

export function storyOf({ line, pattern }: Entry, faults = pattern.faults): Story {
  return tell(JSON.parse(line), pattern.program.catalog, faults)
}

/** `POST /cart`, or `job send-receipts`. */
export function titleOf({ method, name }: Entry): string {
  return `${method} ${name}`
}

/** `200`, or `pending`. */
export function resultOf({ state, status }: Entry): string {
  return state === 'done' && status !== undefined ? String(status) : state
}

export function hasFailed({ state, status, pattern }: Entry): boolean {
  return state === 'crashed' || (status === undefined ? pattern.outline.hasThrown : status >= 500)
}
