import type { CallSite } from './call-sites.ts'
import type { Holder, Operation } from './holder.ts'
import { LiveAccess, note } from './live-access.ts'
import type { LiveSpan } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { fieldName } from './short-text.ts'
import { isOwnSnapshot } from './snapshotter.ts'
import { type Sweep, withSweep } from './sweep.ts'
import { type Origin, TrackedObject } from './tracked-object.ts'

/** What a holder remembers about one value of one key, and so what it can tell about an access to it. */
export class Slot implements Sweep {
  holder: Holder
  /** False for a default, which is not stored though every request gets the same one, and for no value at all. */
  readonly isPresent: boolean
  value: unknown
  /** The latest access, by which repeats are folded and changes in place are attributed. */
  last: LiveAccess | undefined
  /** Nothing for a value that was there from the start. */
  readonly #write: LiveAccess | undefined
  /** The writer had not read the key first. */
  readonly #wasBlind: boolean
  #object: TrackedObject | undefined
  /** The trace that has a snapshot of the value. */
  #shownIn: LiveTrace | undefined

  /** It takes the place of `earlier`. */
  constructor(holder: Holder, earlier: Slot | undefined, isPresent: boolean, value: unknown, write?: LiveAccess) {
    const last = earlier === undefined ? undefined : earlier.#retire()
    this.holder = holder
    this.isPresent = isPresent
    this.value = value
    this.last = last
    this.#write = write
    this.#wasBlind = last === undefined || last.span !== write?.span
  }

  isRepeat(op: Operation, value: unknown, span: LiveSpan, site: CallSite): boolean {
    const { last } = this
    if (last === undefined || last.span !== span) return false
    return last.op === op && last.site.id === site.id && Object.is(this.value, value)
  }

  /** Gives `access` what there is to tell about the value, and makes it the latest. */
  noteAccess(access: LiveAccess, isWrite: boolean): void {
    const { span } = access
    const { trace } = span
    const { value } = this
    if (this.#shownIn !== trace) {
      if (isOwnSnapshot(value, access.key.isSecret)) access.value = value
      else this.#show(access, isWrite)
      this.#shownIn = trace
    }
    this.last = access
    const write = this.#write
    if (write !== undefined && write.span.trace !== trace)
      note(access, { from: { ...originOf(write), blind: this.#wasBlind || undefined } })
    const object = this.#object
    if (object === undefined) return
    if (object.changedBy !== undefined && (isWrite || write === undefined)) noteOrigin(access, object.changedBy)
    span.sweeps = withSweep(span.sweeps, this)
  }

  sweep(span: LiveSpan): void {
    const { last } = this
    const object = this.#object
    if (last === undefined || last.span !== span || object === undefined) return
    const changed = object.takeChanges()
    if (changed !== undefined) this.#noteChange(last, object, changed.map(fieldName))
  }

  #retire(): LiveAccess | undefined {
    this.value = this.#object = undefined
    return this.last
  }

  #show(access: LiveAccess, isWrite: boolean): void {
    const { value } = this
    if (typeof value === 'object' && value !== null) {
      this.#object ??= TrackedObject.of(value)
      const changed = this.#object?.takeChanges()
      // What changed while no step was looking is not a reader's doing.
      if (changed !== undefined && isWrite) note(access, { changed: changed.map(fieldName) })
    }
    if (value === undefined && isWrite && access.rare?.unwatched) access.value = { type: 'getter', text: '(getter)' }
    else this.#takeSnapshot(access)
  }

  #noteChange(last: LiveAccess, object: TrackedObject, changed: string[]): void {
    const { span } = last
    const { trace } = span
    if (!trace.admit()) return
    object.changedBy = { ...originOf(last), changed }
    const access = new LiveAccess('change', last.key, last.site, span, span.phase, trace.elapsed())
    note(access, { changed })
    this.#takeSnapshot(access)
    this.holder.add(access)
  }

  /** For a value whose changes have just been taken. */
  #takeSnapshot(access: LiveAccess): void {
    const { isSecret, name } = access.key
    const object = this.#object
    access.value = access.span.trace.snapshots.take(this.value, isSecret, name, object)
    if (object !== undefined) access.ref = object.ref
  }
}

function originOf({ span, site }: LiveAccess): Origin {
  return { trace: span.trace.id, step: span.step?.id, site: site.id }
}

function noteOrigin(access: LiveAccess, from: Origin): void {
  if (from.trace !== access.span.trace.id) note(access, { from })
}
