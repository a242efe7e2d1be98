import type { LiveTrace } from './live-trace.ts'

export interface TraceField<Value> {
  get(trace: LiveTrace): Value | undefined
  set(trace: LiveTrace, value: Value): void
}

let fieldCount = 0

/** A place on every trace for what an adapter knows about it. */
export function traceField<Value>(): TraceField<Value> {
  const index = fieldCount++
  return {
    get: ({ fields }) => fields[index] as Value | undefined,
    set({ fields }, value) {
      fields[index] = value
    },
  }
}
