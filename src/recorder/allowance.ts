export interface Terms {
  readonly burst: number
  readonly perSecond: number
  /** Once it is spent, it comes back this many at a time. */
  readonly lot?: number
}

/** Permits something that is costly freely at first, and under sustained load only at a steady rate. */
export class Allowance {
  /** As of the latest time that it was told. */
  isSpent = false
  readonly #burst: number
  readonly #perMillisecond: number
  readonly #lot: number
  #left: number
  #refilledAt = 0
  #spentUntil = 0

  constructor({ burst, perSecond, lot = 1 }: Terms) {
    this.#burst = burst
    this.#perMillisecond = perSecond / 1000
    this.#lot = lot
    this.#left = burst
  }

  refill(now: number): void {
    this.isSpent = now < this.#spentUntil
  }

  take(now: number): boolean {
    if (now < this.#spentUntil) return false
    this.#left = Math.min(this.#burst, this.#left + (now - this.#refilledAt) * this.#perMillisecond) - 1
    this.#refilledAt = now
    if (this.#left < 1) this.#spentUntil = now + (this.#lot - this.#left) / this.#perMillisecond
    this.refill(now)
    return true
  }
}
