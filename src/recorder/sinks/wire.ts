import type { PackedHead } from '../../trace/packed.ts'
import type { Batch } from './sink.ts'

/** After the words, so that a reader that has refused their line finds the next. */
const LINE_BREAK = Uint8Array.of(10)

/** For a hub in another process or thread: JSON Lines, and after the line that announces them, the words. */
export function wireOf({ definitions, traces }: Batch): Uint8Array[] {
  const lines = (records: readonly object[]): Buffer =>
    Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join(''))
  if (!traces) return [lines(definitions)]
  const { process, values, words } = traces
  const head: PackedHead = { type: 'packed', process, values, wordCount: words.length }
  return [
    lines([...definitions, head]),
    new Uint8Array(words.buffer, words.byteOffset, words.byteLength),
    LINE_BREAK,
  ]
}

export function byteLengthOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0)
}
