import type { TraceRecord } from '../../trace/model.ts'

/** The way to a hub. It never makes the app wait, except in `close`. */
export interface Sink {
  /** The hub's port, when responses should name it in a header. */
  readonly headerPort: number | undefined
  /** So much is waiting that further traces must be dropped. */
  readonly isBehind: boolean
  /** Takes whole lines of JSON Lines. */
  send(lines: Uint8Array): void
  /** Delivers what is still waiting. The process is exiting, so this blocks. */
  close(): void
}

export function toLines(records: readonly TraceRecord[]): Uint8Array {
  return new TextEncoder().encode(records.map((record) => `${JSON.stringify(record)}\n`).join(''))
}

export function textOf(lines: Uint8Array): string {
  return new TextDecoder().decode(lines)
}

export function fromLines(lines: Uint8Array): TraceRecord[] {
  return textOf(lines)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
}
