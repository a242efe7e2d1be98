import { closeSync, writeFileSync } from 'node:fs'
import { print } from '../../hub/terminal/terminal.ts'
import { headerLine, recordLine } from '../../trace/file.ts'
import { INPUT_LIMITS } from '../../trace/input-limits.ts'
import type { TraceRecord } from '../../trace/model.ts'
import { cannotWrite, openOutput } from '../output.ts'

/** Writes each record at once, so that a crash loses at most the last line. */
export class RecordingWriter {
  /** A write has failed, and the file ends there. */
  isCutShort = false
  readonly #path: string
  readonly #file: number
  #size = 0

  constructor(path: string) {
    this.#path = path
    this.#file = openOutput('recording', path)
    this.#append(headerLine(process.cwd()))
  }

  write(record: TraceRecord): void {
    this.#append(recordLine(record))
  }

  close(): void {
    closeSync(this.#file)
  }

  #append(line: string): void {
    if (this.isCutShort) return
    try {
      const bytes = Buffer.from(line)
      this.#size += bytes.length
      if (this.#size > INPUT_LIMITS.fileSize)
        throw new Error('it has reached the most that a recording may be')
      writeFileSync(this.#file, bytes)
    } catch (error) {
      this.isCutShort = true
      print(`typemap: ${cannotWrite('recording', this.#path, error).message} Nothing more is saved.`)
    }
  }
}
