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

/** Each goes on working for as long as the app keeps the carrier that it looks at. */
export function loosenSweeps(sweeps: Sweep[]): void {
  for (const [index, sweep] of sweeps.entries()) {
    if (!(sweep instanceof LooseSweep)) sweeps[index] = new LooseSweep(sweep)
  }
}
