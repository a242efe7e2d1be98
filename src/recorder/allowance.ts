/** Permits something that is costly freely at first, and under sustained load only at a steady rate. */
export class Allowance {
  /** As of the latest time that it was told. */
  isSpent = false
  readonly #burst: number
  readonly #perMillisecond: number
  #left: number
  #refilledAt = 0
  #spentUntil = 0

  constructor({ burst, perSecond }: { burst: number; perSecond: number }) {
    this.#burst = burst
    this.#perMillisecond = perSecond / 1000
    this.#left = burst
  }

  refill(now: number): void {
    this.isSpent = now < this.#spentUntil
  }

  take(now: number): boolean {
    if (now < this.#spentUntil) return false
    this.#left = Math.min(this.#burst, this.#left + (now - this.#refilledAt) * this.#perMillisecond) - 1
    this.#refilledAt = now
    this.#spentUntil = now + (1 - this.#left) / this.#perMillisecond
    this.refill(now)
    return true
  }
}
