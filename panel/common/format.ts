import type { Trace } from '../../src/trace/model.ts'

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 0.1) return '<0.1 ms'
  if (milliseconds < 10) return `${milliseconds.toFixed(1)} ms`
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`
  return `${(milliseconds / 1000).toFixed(1)} s`
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

/** `POST /cart`, or `job send-receipts`. */
export function traceTitle({ kind, method, name }: Trace): string {
  return `${method ?? kind} ${name}`
}

export function traceResult({ state, status }: Trace): string {
  return state === 'done' && status !== undefined ? String(status) : state
}

export function hasFailed({ state, status = 0 }: Trace): boolean {
  return state === 'crashed' || status >= 500
}
