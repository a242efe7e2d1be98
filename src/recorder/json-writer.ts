const INITIAL_SIZE = 1 << 16
const [ZERO, LAST_ASCII] = [48, 127]

const encoder = new TextEncoder()

/** A fixed piece of ASCII, ready to be copied four bytes at a time. */
export interface Piece {
  readonly words: Int32Array
  readonly length: number
}

export function piece(text: string): Piece {
  const bytes = new Uint8Array(Math.ceil(text.length / 4) * 4)
  encoder.encodeInto(text, bytes)
  const view = new DataView(bytes.buffer)
  return {
    words: Int32Array.from({ length: bytes.length / 4 }, (_, index) => view.getInt32(index * 4, true)),
    length: text.length,
  }
}

/** Collects JSON as UTF-8 in one buffer, which it reuses. It makes no strings, and so no garbage. */
export class JsonWriter {
  length = 0
  #bytes = new Uint8Array(INITIAL_SIZE)
  #view = new DataView(this.#bytes.buffer)

  piece({ words, length }: Piece): this {
    this.#room(length + 3)
    for (let index = 0; index < words.length; index++)
      this.#view.setInt32(this.length + index * 4, words[index] as number, true)
    this.length += length
    return this
  }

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
    if (this.#bytes.length > INITIAL_SIZE * 16) this.#resize(INITIAL_SIZE)
    return written
  }

  #room(needed: number): Uint8Array {
    if (this.length + needed > this.#bytes.length) this.#resize((this.length + needed) * 2)
    return this.#bytes
  }

  #resize(size: number): void {
    const bytes = new Uint8Array(size)
    bytes.set(this.#bytes.subarray(0, this.length))
    this.#bytes = bytes
    this.#view = new DataView(bytes.buffer)
  }
}
