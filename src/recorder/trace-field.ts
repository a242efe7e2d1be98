import type { LiveTrace } from './live-trace.ts'

export interface TraceField<Value> {
  get(trace: LiveTrace): Value | undefined
  set(trace: LiveTrace, value: Value): void
}

const blanks: undefined[] = []
const watcherIndexes: number[] = []

/** A place on every trace for what an adapter knows about it. That must not lead to the request's objects. */
export function traceField<Value>(): TraceField<Value> {
  const index = blanks.push(undefined) - 1
  return {
    get: ({ fields }) => fields[index] as Value | undefined,
    set({ fields }, value) {
      fields[index] = value
    },
  }
}

/** The same for what does lead to one of them and is held by it in turn. It is gone when that object is. */
export function watcherField<Value extends object>(): TraceField<Value> {
  watcherIndexes.push(blanks.length)
  const { get, set } = traceField<Value | WeakRef<Value>>()
  return {
    get(trace) {
      const held = get(trace)
      return held instanceof WeakRef ? held.deref() : held
    },
    set,
  }
}

/** With room for all, since to grow it would cost more than the rest. */
export function blankFields(): unknown[] {
  return blanks.slice()
}

export function loosenFields(fields: unknown[]): void {
  for (const index of watcherIndexes) {
    const held = fields[index]
    if (held && !(held instanceof WeakRef)) fields[index] = new WeakRef(held)
  }
}
