import type { CallSite, CallSites } from './call-sites.ts'
import type { LiveKey } from './carrier.ts'
import type { LiveSpan } from './live-span.ts'

/** About 1% of a core. A developer's clicks and a test suite stay below it. */
const CAPTURES_PER_SECOND = 1_000
const BURST = 20_000
const REMEMBERED_PER_STEP = 200

interface Remembered {
  readonly key: LiveKey
  readonly op: string
  readonly site: CallSite
}

/**
 * A stack costs far more than the rest of an access. Under load, a step that makes the same access at the
 * same point of its run as last time is taken to be on the same line.
 */
export class SiteCache {
  readonly #sites: CallSites
  readonly #byStep = new WeakMap<object, Remembered[]>()
  #allowance = BURST
  #refilledAt = 0

  constructor(sites: CallSites) {
    this.#sites = sites
  }

  locate(span: LiveSpan, key: LiveKey, op: string, now: number): CallSite {
    const owner = span.step ?? this
    const run = this.#byStep.get(owner) ?? []
    if (run.length === 0) this.#byStep.set(owner, run)
    const position = span.accessCount++ % REMEMBERED_PER_STEP
    const last = run[position]
    if (last?.key === key && last.op === op && !this.#mayCapture(now)) return last.site
    const site = this.#sites.ofAccess({ property: key.property })
    run[position] = { key, op, site }
    return site
  }

  #mayCapture(now: number): boolean {
    const earned = ((now - this.#refilledAt) / 1000) * CAPTURES_PER_SECOND
    this.#allowance = Math.min(BURST, this.#allowance + earned)
    this.#refilledAt = now
    if (this.#allowance < 1) return false
    this.#allowance--
    return true
  }
}
