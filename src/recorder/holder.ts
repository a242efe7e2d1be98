import type { Access } from '../trace/model.ts'
import type { CallSite } from './call-sites.ts'
import type { Carrier, LiveKey } from './carrier.ts'
import { contain } from './guard.ts'
import { LiveAccess, note } from './live-access.ts'
import type { LiveSpan, Scope } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import type { Recorder } from './recorder.ts'
import { Slot } from './slot.ts'
import { youngList } from './young-list.ts'

export interface AccessDetail extends Pick<Access, 'required' | 'expected' | 'unwatched'> {
  /** The value was there before the carrier was watched, so no step can be said to have made it. */
  readonly isSeed?: boolean
  /** Who did it and where, when that is not the code that is running now. */
  readonly scope?: Scope
  readonly site?: CallSite
}

const NO_DETAIL: AccessDetail = {}

export type Operation = 'write' | 'get' | 'miss' | 'default' | 'remove'

/** Stands for a holder in a trace, without leading to its values. */
export interface HolderMark {
  readonly carrier: Carrier
}

/** One object that holds values. Adapters tell it of each access, and it adds them to the right trace. */
export class Holder {
  readonly carrier: Carrier
  /** The trace that it belongs to. Without one it is shared, and reports to whichever trace is running. */
  home: LiveTrace | undefined
  readonly #recorder: Recorder
  /** By the index of their key. Most holders are never touched. */
  #slots: Slot[] | undefined
  #lastTrace: LiveTrace | undefined
  #mark: HolderMark | undefined

  constructor(recorder: Recorder, carrier: Carrier, home?: LiveTrace) {
    this.#recorder = recorder
    this.carrier = carrier
    this.home = home
  }

  get mark(): HolderMark {
    this.#mark ??= { carrier: this.carrier }
    return this.#mark
  }

  /** Takes the place of another object, as when `res.locals` is assigned: traces show the two as one. */
  succeed(replaced: Holder): void {
    this.#recorder.scopeIn(replaced.home)?.span.trace.replaceHolder(replaced.mark, this.mark)
    if (!this.home || replaced.carrier !== this.carrier) return
    this.#slots = replaced.#slots
    replaced.#slots = undefined
    for (const slot of Object.values(this.#slots ?? [])) slot.holder = this
  }

  /** Who is touching it right now. */
  scope(): Scope | undefined {
    if (this.home !== undefined) return this.#recorder.scopeIn(this.home)
    return this.#recorder.scope(this.#lastTrace)
  }

  /** Never throws. Returns false for an access that is left out for being Node's or a library's own. */
  record(op: Operation, key: LiveKey, value?: unknown, detail: AccessDetail = NO_DETAIL): boolean {
    if (this.carrier.isOff === true) return true
    try {
      return this.#add(op, key, value, detail)
    } catch (error) {
      this.#switchOff(error)
      return true
    }
  }

  #add(op: Operation, key: LiveKey, value: unknown, detail: AccessDetail): boolean {
    const scope = detail.scope ?? this.scope()
    if (this.home === undefined) this.#lastTrace = scope?.span.trace
    if (scope === undefined) return this.#noteUnrecorded(op, key, value)
    let { span } = scope
    const { trace } = span
    if (!trace.admit()) return this.#noteUnrecorded(op, key, value)
    const site = detail.site ?? this.#recorder.siteCache.locate(span, key, op)
    if (isLeftOut(site, key)) return false
    if (site.isOutbound === true) span = hookOwner(trace, site) ?? span
    const slot = this.#slot(key)
    if (slot.isRepeat(op, value, span, site)) return true

    const deed = op !== 'write' ? op : slot.isPresent === true ? 'overwrite' : 'insert'
    const at = detail.site === undefined ? trace.lastReading : trace.elapsed()
    const access = new LiveAccess(deed, key.id, site, span, at)
    if (scope.isOutbound || site.isOutbound === true) access.phase = 'out'
    if (detail !== NO_DETAIL) noteDetail(access, detail)
    if (op === 'write') slot.noteWrite(access, value, detail.isSeed)
    else if (op === 'get') slot.noteHit(access, value)
    else if (op === 'default') slot.noteDefault(access, value)
    else slot.store(false, undefined)
    slot.conclude(access)
    trace.add(access, this.mark)
    return true
  }

  #noteUnrecorded(op: Operation, key: LiveKey, value: unknown): true {
    if (op === 'write' || op === 'remove') this.#slot(key).store(op === 'write', value)
    return true
  }

  #switchOff(error: unknown): void {
    this.carrier.isOff = true
    contain(error, `${this.carrier.name} is no longer recorded`)
  }

  #slot(key: LiveKey): Slot {
    const index = this.carrier.indexOf(key)
    this.#slots ??= youngList()
    this.#slots[index] ??= new Slot(this, key)
    return this.#slots[index]
  }
}

function isLeftOut(site: CallSite, key: LiveKey): boolean {
  if (site.isRuntime !== true) return key.isProbed === true && site.package !== undefined
  if (key.looksPrivate) key.isIgnored = true
  return true
}

function noteDetail(access: LiveAccess, { required, expected, unwatched }: AccessDetail): void {
  if (required || expected || unwatched) note(access, { required, expected, unwatched })
}

/** A library's hook on the response runs inside the step that answers, but belongs to the one that set it. */
function hookOwner(trace: LiveTrace, site: CallSite): LiveSpan | undefined {
  return site.package
    ? trace.accesses.find((access) => access.site.package === site.package)?.span
    : undefined
}
