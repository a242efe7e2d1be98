import type { Hub } from '../hub/hub.ts'
import { colors, colorsOf, print, STDOUT } from '../hub/terminal/terminal.ts'
import { isAtLeast } from '../trace/finding.ts'
import { EXIT } from './exit-codes.ts'
import { FORMATS, type Format } from './formats/index.ts'
import type { Report } from './formats/report.ts'
import { textReport } from './formats/text.ts'
import { writeOutput } from './output.ts'

export interface GateOptions {
  readonly format: Format
  readonly output?: string
  readonly failOn: 'error' | 'warning'
}

/** What `check` and `report` end in: the baseline, the report, and the exit code that the findings call for. */
export class Gate {
  readonly #options: GateOptions

  /** A file that cannot be read or written is refused now, and does not cost a whole test run. */
  constructor(options: GateOptions) {
    this.#options = options
    if (options.output !== undefined) writeOutput('report', options.output, '')
  }

  /** A program is going to read standard output, so nothing else may go there. */
  get needsStdout(): boolean {
    return this.#options.format !== 'text' && this.#options.output === undefined
  }

  /** Unless the run `isWhole`, a fault that did not show may still be there. */
  judge(hub: Hub, { textTo }: { isWhole: boolean; textTo: 'stdout' | 'stderr' }): number {
    const { format, output, failOn } = this.#options
    const report = this.#reportOf(hub)
    if (report.requests > 0) {
      if (textTo === 'stderr' || this.needsStdout) print(`\n${textReport(report, colors)}`)
      else process.stdout.write(`${textReport(report, colorsOf(STDOUT))}\n`)
    }
    if (this.needsStdout) process.stdout.write(`${FORMATS[format](report)}\n`)
    if (output !== undefined) writeOutput('report', output, `${FORMATS[format](report)}\n`)
    return report.findings.some(({ severity }) => isAtLeast(severity, failOn)) ? EXIT.failed : EXIT.clean
  }

  #reportOf(hub: Hub): Report {
    const findings = hub.findings()
    return {
      requests: hub.requestCount,
      dropped: hub.processes.reduce((sum, { dropped }) => sum + dropped, 0),
      ignored: 0,
      baselined: 0,
      findings,
    }
  }
}
