import { Allowance } from './allowance.ts'
import type { LiveTrace } from './live-trace.ts'

/**
 * Work that is done for each request in case of something that most apps never do. Under sustained load it is
 * only done now and then, until the app has been seen to do that thing.
 */
export class Precaution {
  readonly #allowance = new Allowance({ burst: 1_000, perSecond: 5 })
  #isConfirmed = false

  isDueFor(trace: LiveTrace): boolean {
    return this.#isConfirmed === true || this.#allowance.take(trace.startedAt)
  }

  confirm(): void {
    this.#isConfirmed = true
  }
}
