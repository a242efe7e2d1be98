import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { Hub } from '../hub/hub.ts'
import { HubServer } from '../hub/server.ts'
import { colors, NO_COLORS, print, warnOnce } from '../hub/terminal/terminal.ts'
import { isAtLeast } from '../trace/finding.ts'
import { type Command, runRecorded } from './command.ts'
import { EXIT } from './exit-codes.ts'
import { jsonReport, type Report, textReport } from './report.ts'
import { whyNothingWasRecorded } from './why-nothing.ts'

export interface CheckOptions {
  readonly format: 'text' | 'json'
  readonly output?: string
  readonly failOn: 'error' | 'warning'
}

/** Records a command to its end, reports, and gives the exit code. */
export async function check(command: Command, { format, output, failOn }: CheckOptions): Promise<number> {
  // A path that cannot be written should not cost a whole test run.
  if (output !== undefined) save(output, '')
  const isPiped = format === 'json' && output === undefined

  const hub = new Hub({ cwd: process.cwd(), followsEdits: false })
  const server = new HubServer(hub, warnOnce)
  await server.listen(0)
  const address = { port: server.port, token: server.token, header: false }
  const { code, signal } = await runRecorded(command, address, isPiped ? 2 : 1).finally(() => server.close())

  const dropped = hub.processes.reduce((sum, process) => sum + process.dropped, 0)
  const report: Report = { requests: hub.requestCount, dropped, findings: hub.findings() }
  const document = `${format === 'json' ? jsonReport(report) : textReport(report, NO_COLORS)}\n`
  if (report.requests > 0) print(`\n${textReport(report, colors)}`)
  if (isPiped) process.stdout.write(document)
  if (output !== undefined) save(output, document)

  if (code !== 0) {
    print(`typemap: the command failed with ${signal ?? `exit code ${code}`}.`)
    return EXIT.failed
  }
  if (report.requests === 0) {
    print(
      `typemap: no request was recorded, so nothing was checked.\n${whyNothingWasRecorded(hub.processes)}`,
    )
    return EXIT.unusable
  }
  return report.findings.some(({ severity }) => isAtLeast(severity, failOn)) ? EXIT.failed : EXIT.clean
}

function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
  } catch (error) {
    throw new Error(`Cannot write the report to "${path}": ${(error as Error).message}`)
  }
}
