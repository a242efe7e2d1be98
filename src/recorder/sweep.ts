import type { LiveSpan } from './live-span.ts'

/** Finds, when a step ends, what no trap reports. */
export interface Sweep {
  sweep(span: LiveSpan): void
}

class LooseSweep implements Sweep {
  readonly #sweep: WeakRef<Sweep>

  constructor(sweep: Sweep) {
    this.#sweep = new WeakRef(sweep)
  }

  sweep(span: LiveSpan): void {
    this.#sweep.deref()?.sweep(span)
  }
}

/** A linked list. Most are empty or short, and an array would cost more. It is no literal: see `youngList`. */
export class Sweeps {
  sweep: Sweep
  rest: Sweeps | undefined

  constructor(sweep: Sweep) {
    this.sweep = sweep
  }
}

/** The list with `sweep` at its end, unless it has it already. */
export function withSweep(sweeps: Sweeps | undefined, sweep: Sweep): Sweeps {
  if (sweeps === undefined) return new Sweeps(sweep)
  let last = sweeps
  while (last.sweep !== sweep && last.rest !== undefined) last = last.rest
  if (last.sweep !== sweep) last.rest = new Sweeps(sweep)
  return sweeps
}

export function runSweeps(sweeps: Sweeps | undefined, span: LiveSpan): void {
  for (let link = sweeps; link !== undefined; link = link.rest) link.sweep.sweep(span)
}

/** Each goes on working for as long as the app keeps the carrier that it looks at. */
export function loosenSweeps(sweeps: Sweeps | undefined): void {
  for (let link = sweeps; link !== undefined; link = link.rest) {
    if (!(link.sweep instanceof LooseSweep)) link.sweep = new LooseSweep(link.sweep)
  }
}
