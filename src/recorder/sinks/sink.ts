import type { TraceRecord } from '../../trace/model.ts'

/** The way to a hub. It never makes the app wait, except in `close`. */
export interface Sink {
  /** The hub's port, when responses should name it in a header. */
  readonly headerPort: number | undefined
  /** So much is waiting that further traces must be dropped. */
  readonly isBehind: boolean
  send(records: readonly TraceRecord[]): void
  /** Delivers what is still waiting. The process is exiting, so this blocks. */
  close(): void
}

export function toLines(records: readonly TraceRecord[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('')
}
