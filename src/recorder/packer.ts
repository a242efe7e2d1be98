import {
  ABSENT,
  ACCESS,
  ARRAY,
  KINDS,
  LISTED,
  NUMBER,
  OPS,
  OUTCOMES,
  type PackedTraces,
  PHASES,
  SPAN,
  STATES,
  TRACE,
  wordsOf,
} from '../trace/packed.ts'
import type { Snapshot } from '../trace/snapshot.ts'
import type { LiveAccess } from './live-access.ts'
import { LiveSpan, type Placed } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { epoch } from './platform.ts'
import { shortText } from './short-text.ts'
import { permittedUrl } from './withholding.ts'

const INITIAL_WORDS = 1 << 15
/** These keep a batch far below what a hub takes, though each object may be a snapshot of 100 kB. */
const MAX_VALUES = 8_000
const MAX_OBJECTS = 200

/** Collects traces as rows of words in one buffer, which it reuses. */
export class Packer {
  #words = new Int32Array(INITIAL_WORDS)
  #times = new Float32Array(this.#words.buffer)
  #values: unknown[] = []
  #length = 0
  #objectCount = 0
  #traceCount = 0

  get traceCount(): number {
    return this.#traceCount
  }

  get isFull(): boolean {
    return (
      this.#length > INITIAL_WORDS * 0.75 ||
      this.#values.length > MAX_VALUES ||
      this.#objectCount > MAX_OBJECTS
    )
  }

  /** Adds the whole trace, or throws and adds nothing. */
  add(trace: LiveTrace): void {
    const length = this.#length
    const valueCount = this.#values.length
    try {
      this.#addTrace(trace)
      this.#traceCount++
    } catch (error) {
      this.#length = length
      this.#values.length = valueCount
      throw error
    }
  }

  /** A copy of what has been added, after which it is empty. */
  take(process: string): PackedTraces {
    const packed = { process, words: this.#words.slice(0, this.#length), values: this.#values }
    this.#length = 0
    this.#objectCount = 0
    this.#traceCount = 0
    this.#values = []
    if (this.#words.length > INITIAL_WORDS) this.#resize(INITIAL_WORDS)
    return packed
  }

  #addTrace(trace: LiveTrace): void {
    const { head, traceparent, truncated } = trace
    const { bodyType } = head
    const startedAt = epoch + trace.startedAt
    const second = Math.floor(startedAt / 1000)
    const row = this.#addWords(TRACE.width)
    const words = this.#words
    words[row + TRACE.number] = trace.number
    words[row + TRACE.kind] = KINDS.indexOf(head.kind)
    words[row + TRACE.state] = STATES.indexOf(trace.state)
    words[row + TRACE.name] = this.#value(shortText(permittedUrl(head.name)))
    words[row + TRACE.method] = this.#value(head.method)
    words[row + TRACE.status] = trace.status ?? ABSENT
    words[row + TRACE.root] = trace.root.step?.id ?? ABSENT
    words[row + TRACE.second] = second
    words[row + TRACE.accessCount] = trace.accessCount
    const hasRare = bodyType !== undefined || traceparent !== undefined || truncated !== undefined
    words[row + TRACE.rare] = hasRare ? this.#value({ bodyType, traceparent, truncated }) : ABSENT
    this.#times[row + TRACE.startedAt] = Math.floor((startedAt - second * 1000) * 1000)
    this.#times[row + TRACE.duration] = trace.duration ?? trace.elapsed()
    const spanCount = this.#addSpans(trace.root, 0)
    this.#words[row + TRACE.spanCount] = spanCount
    for (let access = trace.firstAccess; access !== undefined; access = access.next) this.#addAccess(access)
  }

  /** The spans below `node` in route order, after `added` others. Each live one is told its index. */
  #addSpans(node: Placed, added: number): number {
    let count = added
    for (const child of (node instanceof LiveSpan && node.layout?.()) || node.children) {
      if (!child.step) continue
      const live = child instanceof LiveSpan ? child : undefined
      const row = this.#addWords(SPAN.width)
      const words = this.#words
      const times = this.#times
      words[row + SPAN.step] = child.step.id
      words[row + SPAN.parent] = added - 1
      words[row + SPAN.outcome] = indexIn(OUTCOMES, child.outcome)
      words[row + SPAN.rare] =
        live?.unawaited || live?.error
          ? this.#value({ unawaited: live.unawaited, error: live.error })
          : ABSENT
      times[row + SPAN.start] = child.start ?? ABSENT
      times[row + SPAN.end] = child.end ?? ABSENT
      times[row + SPAN.resumed] = live?.resumed ?? ABSENT
      times[row + SPAN.exited] = live?.exited ?? ABSENT
      if (live) live.index = count
      count = child.children.length > 0 || live?.layout ? this.#addSpans(child, count + 1) : count + 1
    }
    return count
  }

  #addAccess(access: LiveAccess): void {
    const row = this.#addWords(ACCESS.width)
    const words = this.#words
    words[row + ACCESS.op] = indexIn(OPS, access.op)
    words[row + ACCESS.phase] = access.phase === 'in' ? 0 : PHASES.indexOf(access.phase)
    words[row + ACCESS.key] = access.key.id
    words[row + ACCESS.span] = access.span.index ?? ABSENT
    words[row + ACCESS.site] = access.site.id ?? ABSENT
    words[row + ACCESS.ref] = access.ref ?? ABSENT
    words[row + ACCESS.rare] = this.#value(access.rare)
    words[row + ACCESS.value] = ABSENT
    this.#times[row + ACCESS.at] = access.at
    if (access.value !== undefined) this.#addSnapshot(access.value, row + ACCESS.value)
  }

  /** `at` is the last word that has been added. */
  #addSnapshot(snapshot: Snapshot, at: number): void {
    if (typeof snapshot === 'number') {
      const halves = wordsOf(snapshot)
      this.#addWords(2)
      this.#words[at] = NUMBER
      this.#words[at + 1] = halves[0] as number
      this.#words[at + 2] = halves[1] as number
    } else if (typeof snapshot !== 'object' || snapshot === null) this.#words[at] = this.#value(snapshot)
    else if (snapshot.type === 'array' && !snapshot.more) {
      this.#words[at] = snapshot.items.length * 2 + ARRAY
      for (const item of snapshot.items) this.#addSnapshot(item, this.#addWords(1))
    } else if (snapshot.type === 'object' && !snapshot.more && snapshot.className === undefined) {
      this.#words[at] = snapshot.fields.length * 2
      for (const field of snapshot.fields) {
        this.#values.push(field[0])
        this.#addSnapshot(field[1], this.#addWords(1))
      }
    } else this.#words[at] = this.#value(snapshot)
  }

  #value(value: unknown): number {
    if (value === undefined) return ABSENT
    this.#values.push(value)
    if (typeof value === 'object') this.#objectCount++
    return LISTED
  }

  /** Gives the index of the first. */
  #addWords(count: number): number {
    const start = this.#length
    this.#length += count
    if (this.#length > this.#words.length) this.#resize(this.#length * 2)
    return start
  }

  #resize(size: number): void {
    const words = new Int32Array(size)
    words.set(this.#words.subarray(0, this.#length))
    this.#words = words
    this.#times = new Float32Array(words.buffer)
  }
}

/** `indexOf` compares the text of strings that differ, where this compares only their identity. */
function indexIn<Choice>(choices: readonly Choice[], choice: Choice): number {
  let index = 0
  while (index < choices.length && choices[index] !== choice) index++
  return index
}
