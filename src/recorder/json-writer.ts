const INITIAL_SIZE = 1 << 16
const [ZERO, LAST_ASCII] = [48, 127]

const encoder = new TextEncoder()

/** Collects JSON as UTF-8 in one buffer, which it reuses. It makes no strings, and so no garbage. */
export class JsonWriter {
  length = 0
  #bytes = new Uint8Array(INITIAL_SIZE)

  /** Text that is JSON already. */
  raw(text: string): this {
    const bytes = this.#room(text.length * 3)
    let end = this.length
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      if (code > LAST_ASCII) {
        end = this.length + encoder.encodeInto(text, bytes.subarray(this.length)).written
        break
      }
      bytes[end++] = code
    }
    this.length = end
    return this
  }

  /** A whole number that is not negative. */
  count(number: number): this {
    if (number > 0x7fffffff) return this.raw(String(number))
    const bytes = this.#room(10)
    let digits = 1
    for (let bound = 10; bound <= number; bound *= 10) digits++
    this.length += digits
    for (let at = this.length, rest = number | 0; digits-- > 0; rest = (rest / 10) | 0)
      bytes[--at] = ZERO + (rest % 10)
    return this
  }

  /** A copy of what has been written, after which the writer is empty. */
  take(): Uint8Array {
    const written = this.#bytes.slice(0, this.length)
    this.length = 0
    if (this.#bytes.length > INITIAL_SIZE * 16) this.#bytes = new Uint8Array(INITIAL_SIZE)
    return written
  }

  #room(needed: number): Uint8Array {
    if (this.length + needed > this.#bytes.length) {
      const larger = new Uint8Array((this.length + needed) * 2)
      larger.set(this.#bytes)
      this.#bytes = larger
    }
    return this.#bytes
  }
}
