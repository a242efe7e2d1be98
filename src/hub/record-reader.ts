import { checkRecord, InvalidRecord } from '../trace/check.ts'
import { INPUT_LIMITS } from '../trace/input-limits.ts'
import type { TraceRecord } from '../trace/model.ts'

/** `json` is the record's own text, when that holds nothing else. */
type RecordHandler = (record: TraceRecord, json: string | undefined) => void

/** Turns a stream of JSON Lines text into records. A line that is no record is reported and passed over. */
export class RecordReader {
  readonly #onRecord: RecordHandler
  readonly #onProblem: (problem: string) => void
  /** Nothing while the rest of an overlong line goes by. */
  #unfinished: string | undefined = ''

  constructor(onRecord: RecordHandler, onProblem: (problem: string) => void) {
    this.#onRecord = onRecord
    this.#onProblem = onProblem
  }

  write(text: string): void {
    const pieces = text.split('\n')
    const rest = pieces.pop() ?? ''
    for (const piece of pieces) {
      this.#extend(piece)
      this.end()
    }
    this.#extend(rest)
  }

  /** Takes what has come as a whole line. */
  end(): void {
    const line = this.#unfinished?.trim()
    this.#unfinished = ''
    if (line) this.#read(line)
  }

  #extend(piece: string): void {
    if (this.#unfinished === undefined) return
    this.#unfinished += piece
    if (this.#unfinished.length <= INPUT_LIMITS.lineLength) return
    this.#unfinished = undefined
    this.#leaveOut(`it is longer than ${INPUT_LIMITS.lineLength} characters`)
  }

  #read(line: string): void {
    try {
      const json: unknown = JSON.parse(line)
      const record = checkRecord(json)
      this.#onRecord(record, record === json ? line : undefined)
    } catch (error) {
      if (error instanceof InvalidRecord) this.#leaveOut(`it ${error.message}`)
      else this.#leaveOut(error instanceof SyntaxError ? 'it is not JSON' : (error as Error).message)
    }
  }

  #leaveOut(cause: string): void {
    this.#onProblem(`a record was left out: ${cause}.`)
  }
}
