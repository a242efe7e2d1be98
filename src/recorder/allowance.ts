/** Permits something that is costly freely at first, and under sustained load only at a steady rate. */
export class Allowance {
  readonly #burst: number
  readonly #perMillisecond: number
  #left: number
  #refilledAt = 0

  constructor({ burst, perSecond }: { burst: number; perSecond: number }) {
    this.#burst = burst
    this.#perMillisecond = perSecond / 1000
    this.#left = burst
  }

  take(now: number): boolean {
    this.#left = Math.min(this.#burst, this.#left + (now - this.#refilledAt) * this.#perMillisecond)
    this.#refilledAt = now
    if (this.#left < 1) return false
    this.#left--
    return true
  }
}
