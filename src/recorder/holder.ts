import type { Access } from '../trace/model.ts'
import type { CallSite } from './call-sites.ts'
import type { Carrier, LiveKey } from './carrier.ts'
import { contain } from './guard.ts'
import type { LiveSpan, Scope } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import type { Recorder } from './recorder.ts'
import { fieldName } from './snapshotter.ts'
import { type Origin, TrackedObject } from './tracked-object.ts'

export interface AccessDetail extends Pick<Access, 'required' | 'expected' | 'unwatched'> {
  /** The value was there before the carrier was watched, so no step can be said to have made it. */
  readonly isSeed?: boolean
  /** Who did it and where, when that is not the code that is running now. */
  readonly scope?: Scope
  readonly site?: CallSite
}

type Operation = 'write' | 'get' | 'miss' | 'default' | 'remove'

/** What a holder remembers about one key. */
interface Slot {
  readonly key: LiveKey
  isPresent: boolean
  value: unknown
  object: TrackedObject | undefined
  writtenBy: Origin | undefined
  /** The id of the trace that has a snapshot of the present value. */
  shownIn: string | undefined
  /** The latest access, by which repeats are folded and changes in place are attributed. */
  last: { readonly op: Operation; readonly span: LiveSpan; readonly site: CallSite } | undefined
}

const NO_DETAIL: AccessDetail = {}

/** One object that holds values. Adapters tell it of each access, and it adds them to the right trace. */
export class Holder {
  readonly carrier: Carrier
  /** The trace that it belongs to. Without one it is shared, and reports to whichever trace is running. */
  home: LiveTrace | undefined
  readonly #recorder: Recorder
  readonly #slots = new Map<LiveKey, Slot>()
  #lastTrace: LiveTrace | undefined
  readonly #swept = new WeakSet<LiveTrace>()

  constructor(recorder: Recorder, carrier: Carrier, home?: LiveTrace) {
    this.#recorder = recorder
    this.carrier = carrier
    this.home = home
  }

  /** Takes the place of another object, as when `res.locals` is assigned: traces show the two as one. */
  succeed(replaced: Holder): void {
    this.#recorder.scopeIn(replaced.home)?.span.trace.replaceHolder(replaced, this)
    if (!this.home) return
    for (const [key, slot] of replaced.#slots) this.#slots.set(key, { ...slot })
    replaced.#slots.clear()
    this.#watchForChanges(this.home)
  }

  /** Who is touching it right now. */
  scope(): Scope | undefined {
    return this.home ? this.#recorder.scopeIn(this.home) : this.#recorder.scope(this.#lastTrace)
  }

  /** Never throws. Returns false when Node itself made the access, which is left out. */
  record(op: Operation, key: LiveKey, value?: unknown, detail: AccessDetail = NO_DETAIL): boolean {
    try {
      const scope = detail.scope ?? this.scope()
      this.#lastTrace = scope?.span.trace
      if (scope?.span.trace.admit()) return this.#record(op, this.#slot(key), value, scope, detail)
      if (op === 'write' || op === 'remove') store(this.#slot(key), op === 'write', value)
    } catch (error) {
      contain(error)
    }
    return true
  }

  #record(op: Operation, slot: Slot, value: unknown, scope: Scope, detail: AccessDetail): boolean {
    const { key, last } = slot
    const now = this.#recorder.now()
    const site = detail.site ?? this.#recorder.siteCache.locate(scope.span, key, op, now)
    if (site.isRuntime) {
      if (key.looksPrivate) key.isIgnored = true
      return false
    }
    const span = site.isOutbound ? (hookOwner(scope.span.trace, site) ?? scope.span) : scope.span
    const isRepeat = last?.op === op && last.span === span && last.site.id === site.id
    if (isRepeat && op !== 'write' && Object.is(slot.value, value)) return true

    const access: Access = {
      op: op === 'write' ? (slot.isPresent ? 'overwrite' : 'insert') : op,
      key: key.id,
      holder: span.trace.numberOf(this),
      phase: scope.isOutbound || site.isOutbound ? 'out' : span.phase,
      site: site.id,
      at: span.trace.elapsed(now),
      required: detail.required,
      expected: detail.expected,
      unwatched: detail.unwatched,
    }
    if (op === 'write') this.#noteWrite(access, slot, value, span, detail)
    else if (op === 'get') this.#noteHit(access, slot, value, span.trace)
    else if (op === 'default') this.#noteDefault(access, slot, value, span.trace)
    else store(slot, false, undefined)
    slot.last = { op, span, site }
    span.trace.add({ access, span, package: site.package })
    return true
  }

  #noteWrite(access: Access, slot: Slot, value: unknown, span: LiveSpan, detail: AccessDetail): void {
    const blind = slot.last?.span !== span || undefined
    store(slot, true, value)
    if (!detail.isSeed) slot.writtenBy = { ...originOf(span, access.site), blind }
    if (detail.unwatched) access.value = { type: 'getter', text: '(getter)' }
    if (!detail.unwatched || value !== undefined) this.#show(access, slot, span.trace)
    if (!slot.object) return
    access.changed = slot.object.takeChanges()?.map(fieldName)
    if (slot.object.changedBy?.trace !== span.trace.id) access.from = slot.object.changedBy
  }

  #noteHit(access: Access, slot: Slot, value: unknown, trace: LiveTrace): void {
    if (!slot.isPresent || !Object.is(slot.value, value)) store(slot, true, value)
    if (slot.shownIn !== trace.id) {
      this.#show(access, slot, trace)
      // What changed while no step was looking is not this reader's doing.
      slot.object?.takeChanges()
    }
    const origin = slot.writtenBy ?? slot.object?.changedBy
    if (origin?.trace !== trace.id) access.from = origin
  }

  /** A default is not stored, but every request gets the same one. */
  #noteDefault(access: Access, slot: Slot, value: unknown, trace: LiveTrace): void {
    store(slot, false, undefined)
    this.#noteHit(access, slot, value, trace)
    slot.isPresent = false
  }

  #show(access: Access, slot: Slot, trace: LiveTrace): void {
    access.value = trace.snapshots.take(slot.value, slot.key.isSecret)
    slot.shownIn = trace.id
    slot.object ??= TrackedObject.of(slot.value)
    access.ref = slot.object?.ref
    if (slot.object) this.#watchForChanges(trace)
  }

  #watchForChanges(trace: LiveTrace): void {
    if (this.#swept.has(trace)) return
    this.#swept.add(trace)
    trace.sweeps.push((span) => this.#recordChanges(span))
  }

  /** Finds the objects that a step took out and changed in place. */
  #recordChanges(span: LiveSpan): void {
    for (const slot of this.#slots.values()) {
      const { object, last } = slot
      if (!object || last?.span !== span) continue
      const changed = object.takeChanges()?.map(fieldName)
      if (!changed || !span.trace.admit()) continue
      object.changedBy = { ...originOf(span, last.site.id), changed }
      const holder = span.trace.numberOf(this)
      const at = span.trace.elapsed()
      const { phase } = span
      const access: Access = {
        op: 'change',
        key: slot.key.id,
        holder,
        phase,
        site: last.site.id,
        at,
        changed,
      }
      this.#show(access, slot, span.trace)
      span.trace.add({ access, span, package: last.site.package })
    }
  }

  #slot(key: LiveKey): Slot {
    const known = this.#slots.get(key)
    if (known) return known
    const slot = { key, last: undefined } as Slot
    store(slot, false, undefined)
    this.#slots.set(key, slot)
    return slot
  }
}

function store(slot: Slot, isPresent: boolean, value: unknown): void {
  slot.isPresent = isPresent
  slot.value = value
  slot.object = undefined
  slot.writtenBy = undefined
  slot.shownIn = undefined
}

function originOf(span: LiveSpan, site: number | undefined): Origin {
  return { trace: span.trace.id, step: span.step?.id, site }
}

/** A library's hook on the response runs inside the step that answers, but belongs to the one that set it. */
function hookOwner(trace: LiveTrace, site: CallSite): LiveSpan | undefined {
  return site.package ? trace.accesses.find((access) => access.package === site.package)?.span : undefined
}
