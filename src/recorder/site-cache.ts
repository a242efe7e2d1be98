import { Allowance } from './allowance.ts'
import type { CallSite, CallSites } from './call-sites.ts'
import type { LiveKey } from './carrier.ts'
import type { Operation } from './holder.ts'
import type { LiveSpan } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import type { Scopes } from './scopes.ts'

const REMEMBERED_PER_STEP = 200
const BRANCHES = 8
const FIRST_CHECKS = 20

interface Remembered {
  readonly key: LiveKey
  readonly op: Operation
  site: CallSite
  checks: number
  /** For checks after the first ones. It gets a larger one once it has been seen on more than one line. */
  allowance: Allowance
  /** What a step that branches did before at this point of its run. */
  other: Remembered | undefined
}

/** A point in a step's run: before its first access, before its second, and so on. */
export interface Point {
  readonly index: number
  latest: Remembered | undefined
  next: Point | undefined
}

/**
 * A stack costs far more than the rest of an access. Under load, a step that makes the same access at the
 * same point of its run as before is taken to be on the same line, and only checked now and then.
 */
export class SiteCache {
  readonly #sites: CallSites
  readonly #scopes: Scopes
  /** By step id. */
  readonly #starts: Point[] = []
  /** A developer's clicks stay below this. */
  readonly #checks = new Allowance({ burst: 1_000, perSecond: 50 })
  readonly #checksOfVarying = new Allowance({ burst: 1_000, perSecond: 500 })

  constructor(sites: CallSites, scopes: Scopes) {
    this.#sites = sites
    this.#scopes = scopes
  }

  /** It also reads the trace's clock, unless the site is remembered and the step has not waited since its call. */
  locate(span: LiveSpan, key: LiveKey, op: Operation): CallSite {
    const { trace } = span
    if (!this.#scopes.isInCall) trace.elapsed()
    const point = span.point ?? this.#startOf(span)
    span.point = point.next ?? this.#extend(point, span)
    let known = point.latest
    while (known !== undefined && (known.key !== key || known.op !== op)) known = known.other
    if (known?.checks === FIRST_CHECKS && known.allowance.isEmptyAt(trace.lastTime)) return known.site
    trace.elapsed()
    return known ? this.#check(known, trace) : this.#remember(point, key, op)
  }

  #startOf({ step }: LiveSpan): Point {
    const index = step === undefined ? 0 : step.id + 1
    this.#starts[index] ??= { index: 0, latest: undefined, next: undefined }
    return this.#starts[index]
  }

  /** A long run goes round. */
  #extend(point: Point, span: LiveSpan): Point {
    const index = point.index + 1
    point.next =
      index < REMEMBERED_PER_STEP ? { index, latest: undefined, next: undefined } : this.#startOf(span)
    return point.next
  }

  #remember(point: Point, key: LiveKey, op: Operation): CallSite {
    const site = this.#sites.ofAccess({ property: key.property })
    point.latest = { key, op, site, checks: 0, allowance: this.#checks, other: point.latest }
    let last: Remembered | undefined = point.latest
    for (let count = 1; last && count < BRANCHES; count++) last = last.other
    if (last) last.other = undefined
    return site
  }

  #check(known: Remembered, trace: LiveTrace): CallSite {
    const site = this.#sites.ofAccess({ property: known.key.property })
    if (known.checks < FIRST_CHECKS) known.checks++
    else known.allowance.take(trace.lastTime)
    if (site.id !== known.site.id) known.allowance = this.#checksOfVarying
    known.site = site
    return site
  }
}
