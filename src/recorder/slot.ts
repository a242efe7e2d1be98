import type { CallSite } from './call-sites.ts'
import type { Holder, Operation } from './holder.ts'
import { isObject, isSame } from './inert.ts'
import { LiveAccess, note } from './live-access.ts'
import type { LiveSpan } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { changedNames } from './secret-fields.ts'
import { isOwnSnapshot } from './snapshotter.ts'
import { type Sweep, withSweep } from './sweep.ts'
import { type Origin, TrackedObject } from './tracked-object.ts'

/** What a holder remembers about one key, and so what it can tell about an access to it. */
export class Slot implements Sweep {
  holder: Holder
  /** False for a default, which is not stored though every request gets the same one. */
  isPresent: boolean
  value: unknown
  /** The latest access, by which repeats are folded and changes in place are attributed. */
  last: LiveAccess | undefined
  #object: TrackedObject | undefined
  /** The write of the present value, unless that was there from the start. */
  #write: LiveAccess | undefined
  /** The writer had read the key first. */
  #wasInformed = false
  /** The trace that has a snapshot of the present value. */
  #shownIn: LiveTrace | undefined

  constructor(holder: Holder, isPresent: boolean, value: unknown) {
    this.holder = holder
    this.isPresent = isPresent
    this.value = value
  }

  refill(isPresent: boolean, value: unknown): this {
    this.isPresent = isPresent
    this.value = value
    this.#object = this.#write = this.#shownIn = undefined
    return this
  }

  isRepeat(op: Operation, value: unknown, span: LiveSpan, site: CallSite): boolean {
    const { last } = this
    if (last === undefined || last.span !== span) return false
    return last.op === op && last.site.id === site.id && isSame(this.value, value)
  }

  noteWrite(access: LiveAccess, isSeed: boolean | undefined): void {
    const { value, last } = this
    if (isSeed !== true) this.#write = access
    if (last !== undefined) this.#wasInformed = last.span === access.span
    this.last = access
    this.#shownIn = access.span.trace
    if (isOwnSnapshot(value, access.key.isSecret)) access.value = value
    else this.#showWritten(access)
  }

  noteRead(access: LiveAccess): void {
    this.last = access
    if (this.#shownIn !== access.span.trace) this.#showFound(access)
    if (this.#write === undefined || this.#write.span.trace !== access.span.trace) this.#noteSource(access)
    this.#follow(access.span)
  }

  sweep(span: LiveSpan): void {
    const { last } = this
    const object = this.#object
    if (last === undefined || last.span !== span || object === undefined) return
    const changed = object.takeChanges()
    if (changed !== undefined) this.#noteChange(last, object, changedNames(changed, last.key))
  }

  #showWritten(access: LiveAccess): void {
    const changed = this.#lookAtValue()
    if (this.value === undefined && access.rare?.unwatched)
      access.value = { type: 'getter', text: '(getter)' }
    else this.#takeSnapshot(access)
    if (changed !== undefined) note(access, { changed: changedNames(changed, access.key) })
    if (this.#object !== undefined) noteOrigin(access, this.#object.changedBy)
    this.#follow(access.span)
  }

  #showFound(access: LiveAccess): void {
    // What changed while no step was looking is not this reader's doing.
    this.#lookAtValue()
    this.#takeSnapshot(access)
    this.#shownIn = access.span.trace
  }

  /** For a value that this trace has not written. */
  #noteSource(access: LiveAccess): void {
    const write = this.#write
    if (write === undefined) noteOrigin(access, this.#object?.changedBy)
    else noteOrigin(access, { ...originOf(write), blind: !this.#wasInformed || undefined })
  }

  /** Has the step's end look for changes to the stored object. */
  #follow(span: LiveSpan): void {
    if (this.#object !== undefined) span.sweeps = withSweep(span.sweeps, this)
  }

  /** Gives the fields in which a stored object has changed since anyone last looked. */
  #lookAtValue(): string[] | undefined {
    if (this.#object === undefined && isObject(this.value)) this.#object = TrackedObject.of(this.value)
    return this.#object === undefined ? undefined : this.#object.takeChanges()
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

function noteOrigin(access: LiveAccess, from: Origin | undefined): void {
  if (from !== undefined && from.trace !== access.span.trace.id) note(access, { from })
}
