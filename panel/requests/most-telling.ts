import { SEVERITIES } from '../../src/trace/finding.ts'
import type { AnalysedTrace } from '../../src/trace/protocol.ts'
import { faultsOf, isProblem, type Recording } from '../store/recording.ts'

/** The newest of the requests with the most severe finding. */
export function mostTellingTrace(
  traces: readonly AnalysedTrace[],
  recording: Recording,
): AnalysedTrace | undefined {
  for (const severity of SEVERITIES) {
    const faulty = traces.findLast((trace) =>
      faultsOf(recording, trace).some((fault) => isProblem(fault) && fault.finding.severity === severity),
    )
    if (faulty) return faulty
  }
  return traces.findLast((trace) => trace.accesses.length > 0) ?? traces.at(-1)
}
