/** Permits something that is costly freely at first, and under sustained load only at a steady rate. */
export class Allowance {
  readonly #burst: number
  readonly #perMillisecond: number
  #left: number
  #refilledAt = 0
  #emptyUntil = 0

  constructor({ burst, perSecond }: { burst: number; perSecond: number }) {
    this.#burst = burst
    this.#perMillisecond = perSecond / 1000
    this.#left = burst
  }

  isEmptyAt(now: number): boolean {
    return now < this.#emptyUntil
  }

  take(now: number): boolean {
    if (this.isEmptyAt(now)) return false
    this.#left = Math.min(this.#burst, this.#left + (now - this.#refilledAt) * this.#perMillisecond) - 1
    this.#refilledAt = now
    this.#emptyUntil = now + (1 - this.#left) / this.#perMillisecond
    return true
  }
}
