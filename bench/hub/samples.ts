import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TraceRecord } from '../../src/trace/model.ts'
import { CLI } from './running-hub.ts'

export interface Shape {
  readonly steps: number
  /** That each step reads and writes. */
  readonly keys: number
  /** How many different courses the requests take. */
  readonly courses: number
}

export interface Samples {
  readonly definitions: string
  /** The line of a request with an id and a path of its own. */
  line(number: number): string
}

/** What the real recorder sends for app.cjs. */
export function recordSamples(shape: Shape): Samples {
  const folder = mkdtempSync(join(tmpdir(), 'typemap-bench-'))
  const file = join(folder, 'samples.jsonl')
  const command = [process.execPath, 'app.cjs', JSON.stringify(shape)]
  const { stderr } = spawnSync(process.execPath, [CLI, 'check', '--save', file, '--', ...command], {
    cwd: import.meta.dirname,
  })
  const [, ...lines] = readFileSync(file, 'utf8').trimEnd().split('\n')
  rmSync(folder, { recursive: true })

  const records = lines.map((line): TraceRecord => JSON.parse(line))
  const traces = records.filter((record) => record.type === 'trace')
  if (traces.length < shape.courses) throw new Error(`The app was not recorded.\n${stderr}`)
  const tails = traces.map((trace) => JSON.stringify({ ...trace, id: undefined, name: undefined }).slice(1))
  return {
    definitions: `${lines.filter((_, index) => records[index]?.type !== 'trace').join('\n')}\n`,
    line: (number) => `{"id":"request-${number}","name":"/users/${number}",${tails[number % tails.length]}\n`,
  }
}
