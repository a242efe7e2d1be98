import type { Trace } from '../../src/trace/model.ts'
import { traceResult, traceTitle } from '../common/format.ts'

/** Every word of the filter must occur in the request's method, path or status. */
export function parseFilter(filter: string): (trace: Trace) => boolean {
  const words = filter.toLowerCase().match(/\S+/g) ?? []
  return (trace) => words.every((word) => searchedText(trace).includes(word))
}

function searchedText(trace: Trace): string {
  return `${traceTitle(trace)} ${traceResult(trace)}`.toLowerCase()
}
