import { formatFinding } from '../hub/terminal/format-finding.ts'
import { type Colors, counted } from '../hub/terminal/terminal.ts'
import { type Finding, SEVERITIES } from '../trace/finding.ts'

const REPORT_VERSION = 1

export interface Report {
  readonly requests: number
  /** Requests that were not recorded because the hub fell behind. */
  readonly dropped: number
  readonly findings: readonly Finding[]
}

export function jsonReport({ requests, dropped, findings }: Report): string {
  const published = findings.map(({ kind, severity, key, message, fix, evidence, count, sites }) => ({
    kind,
    severity,
    key,
    message,
    fix,
    evidence,
    count,
    sites: sites.map(({ role, at, step, file, line }) => ({ role, at, step, file, line })),
  }))
  return JSON.stringify({ version: REPORT_VERSION, requests, dropped, findings: published }, null, 2)
}

export function textReport({ requests, dropped, findings }: Report, colors: Colors): string {
  const tallies = SEVERITIES.flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity)
    return length > 0 ? [counted(length, severity === 'info' ? 'note' : severity)] : []
  })
  const loss = dropped > 0 ? ` ${counted(dropped, 'more request')} came too fast to be recorded.` : ''
  const summary = `typemap: ${tallies.join(', ') || 'no findings'} in ${counted(requests, 'request')}.${loss}`
  return [...findings.map((finding) => formatFinding(finding, colors)), colors.bold(summary)].join('\n')
}
