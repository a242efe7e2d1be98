/** Apart from every id and index, which count from zero, and from each other. */
const ABSENT = -1
const FALSE = -2
const TRUE = -3

/**
 * Sums up a sequence in 53 bits, several times faster than building a string of it. Among the few thousand
 * patterns of a process, two share one by chance less than once in a billion runs.
 */
export class Fingerprint {
  #low = 0x9e3779b9 | 0
  #high = 0x7f4a7c15

  get value(): number {
    return (this.#high >>> 11) * 2 ** 32 + (this.#low >>> 0)
  }

  number(part: number = ABSENT): this {
    const low = Math.imul(this.#low ^ part, 0x85ebca6b)
    const high = Math.imul(this.#high ^ part, 0xc2b2ae35)
    this.#low = low ^ (low >>> 15)
    this.#high = high ^ (high >>> 13)
    return this
  }

  flag(part: unknown): this {
    return this.number(part ? TRUE : FALSE)
  }

  text(part = ''): this {
    for (let index = 0; index < part.length; index++) this.number(part.charCodeAt(index))
    return this.number(ABSENT)
  }
}
