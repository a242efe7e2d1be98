import { z } from 'zod'
import type { TraceRecord } from '../trace/model.ts'
import { recordSchema } from '../trace/schema.ts'

const MAX_LINE_LENGTH = 64_000_000

/** Turns a stream of JSON Lines text into records. A line that is no record is reported and passed over. */
export class RecordReader {
  readonly #onRecord: (record: TraceRecord) => void
  readonly #onProblem: (problem: string) => void
  #unfinished = ''
  #isSkippingLine = false

  constructor(onRecord: (record: TraceRecord) => void, onProblem: (problem: string) => void) {
    this.#onRecord = onRecord
    this.#onProblem = onProblem
  }

  write(text: string): void {
    const pieces = text.split('\n')
    const rest = pieces.pop() ?? ''
    for (const piece of pieces) {
      if (!this.#isSkippingLine) this.#read(this.#unfinished + piece)
      this.#unfinished = ''
      this.#isSkippingLine = false
    }
    if (!this.#isSkippingLine) this.#unfinished += rest
    if (this.#unfinished.length > MAX_LINE_LENGTH) {
      this.#onProblem(`a record was left out: it is longer than ${MAX_LINE_LENGTH} characters.`)
      this.#unfinished = ''
      this.#isSkippingLine = true
    }
  }

  #read(line: string): void {
    if (line.trim() === '') return
    try {
      this.#onRecord(recordSchema.parse(JSON.parse(line)))
    } catch (error) {
      const cause = error instanceof z.ZodError ? z.prettifyError(error).replace(/\s+/g, ' ') : String(error)
      this.#onProblem(`a record was left out: ${cause}`)
    }
  }
}
