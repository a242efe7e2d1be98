import type { CallSite } from './call-sites.ts'
import type { LiveKey } from './carrier.ts'
import type { Holder, Operation } from './holder.ts'
import { isObject } from './inert.ts'
import { LiveAccess, note } from './live-access.ts'
import type { LiveSpan } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { fieldName } from './short-text.ts'
import { type Sweep, withSweep } from './sweep.ts'
import { type Origin, TrackedObject } from './tracked-object.ts'

/** What a holder remembers about one key, and so what it can tell about an access to it. */
export class Slot implements Sweep {
  holder: Holder
  readonly key: LiveKey
  isPresent = false
  /** The latest access, by which repeats are folded and changes in place are attributed. */
  last: LiveAccess | undefined
  #value: unknown
  #object: TrackedObject | undefined
  /** The write of the present value, unless that was there from the start. */
  #write: LiveAccess | undefined
  /** The writer had not read the key first. */
  #wasBlind = false
  /** The trace that has a snapshot of the present value. */
  #shownIn: LiveTrace | undefined

  constructor(holder: Holder, key: LiveKey) {
    this.holder = holder
    this.key = key
  }

  store(isPresent: boolean, value: unknown): void {
    this.isPresent = isPresent
    this.#value = value
    this.#object = undefined
    this.#write = undefined
    this.#shownIn = undefined
  }

  isRepeat(op: Operation, value: unknown, span: LiveSpan, site: CallSite): boolean {
    const { last } = this
    return last?.span === span && last.op === op && last.site.id === site.id && Object.is(this.#value, value)
  }

  noteWrite(access: LiveAccess, value: unknown, isSeed: boolean | undefined): void {
    this.store(true, value)
    if (!isSeed) this.#write = access
    this.#wasBlind = this.last?.span !== access.span
    const changed = this.#lookAtValue()
    if (value === undefined && access.rare?.unwatched) access.value = { type: 'getter', text: '(getter)' }
    else this.#show(access)
    if (changed !== undefined) note(access, { changed: changed.map(fieldName) })
    noteOrigin(access, this.#object?.changedBy)
  }

  noteHit(access: LiveAccess, value: unknown): void {
    if (!this.isPresent || !Object.is(this.#value, value)) this.store(true, value)
    const { trace } = access.span
    if (this.#shownIn !== trace) {
      // What changed while no step was looking is not this reader's doing.
      this.#lookAtValue()
      this.#show(access)
    }
    const write = this.#write
    if (write === undefined) noteOrigin(access, this.#object?.changedBy)
    else if (write.span.trace !== trace)
      noteOrigin(access, { ...originOf(write), blind: this.#wasBlind || undefined })
  }

  /** It is not stored, but every request gets the same one. */
  noteDefault(access: LiveAccess, value: unknown): void {
    this.store(false, undefined)
    this.noteHit(access, value)
    this.isPresent = false
  }

  /** Makes `access` the latest, and has its step's end look for changes to the stored object. */
  conclude(access: LiveAccess): void {
    this.last = access
    if (this.#object !== undefined) access.span.sweeps = withSweep(access.span.sweeps, this)
  }

  sweep(span: LiveSpan): void {
    const { last } = this
    const object = this.#object
    if (last?.span !== span || object === undefined) return
    const changed = object.takeChanges()?.map(fieldName)
    const { trace } = span
    if (changed === undefined || !trace.admit()) return
    object.changedBy = { ...originOf(last), changed }
    const access = new LiveAccess('change', this.key.id, last.site, span, trace.elapsed())
    note(access, { changed })
    this.#show(access)
    trace.add(access, this.holder.mark)
  }

  /** Gives the fields in which a stored object has changed since anyone last looked. */
  #lookAtValue(): string[] | undefined {
    if (!isObject(this.#value)) return undefined
    this.#object ??= TrackedObject.of(this.#value)
    return this.#object?.takeChanges()
  }

  /** For a value that has just been looked at. */
  #show(access: LiveAccess): void {
    const { trace } = access.span
    const { isSecret, name } = this.key
    const object = this.#object
    access.value = trace.snapshots.take(this.#value, isSecret, name, object)
    access.ref = object?.ref
    this.#shownIn = trace
  }
}

function originOf({ span, site }: LiveAccess): Origin {
  return { trace: span.trace.id, step: span.step?.id, site: site.id }
}

function noteOrigin(access: LiveAccess, from: Origin | undefined): void {
  if (from !== undefined && from.trace !== access.span.trace.id) note(access, { from })
}
