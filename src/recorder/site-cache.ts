import { Allowance } from './allowance.ts'
import type { CallSite, CallSites } from './call-sites.ts'
import type { LiveKey } from './carrier.ts'
import type { LiveSpan } from './live-span.ts'

const REMEMBERED_PER_STEP = 200
const BRANCHES = 8
const FIRST_CHECKS = 20

interface Remembered {
  readonly key: LiveKey
  readonly op: string
  site: CallSite
  checks: number
  /** It has been seen on more than one line. */
  varies: boolean
}

/**
 * A stack costs far more than the rest of an access. Under load, a step that makes the same access at the
 * same point of its run as before is taken to be on the same line, and only checked now and then.
 */
export class SiteCache {
  readonly #sites: CallSites
  /** By step id, then by position in its run. A step that branches has several there. */
  readonly #runs: Remembered[][][] = []
  /** A developer's clicks stay below this. */
  readonly #checks = new Allowance({ burst: 1_000, perSecond: 50 })
  readonly #checksOfVarying = new Allowance({ burst: 1_000, perSecond: 500 })

  constructor(sites: CallSites) {
    this.#sites = sites
  }

  locate(span: LiveSpan, key: LiveKey, op: string, now: number): CallSite {
    const candidates = this.#candidatesAt(span)
    for (const known of candidates) {
      if (known.key !== key || known.op !== op) continue
      const allowance = known.varies ? this.#checksOfVarying : this.#checks
      return known.checks < FIRST_CHECKS || allowance.take(now) ? this.#check(known) : known.site
    }
    const site = this.#sites.ofAccess({ property: key.property })
    if (candidates.unshift({ key, op, site, checks: 0, varies: false }) > BRANCHES) candidates.pop()
    return site
  }

  #check(known: Remembered): CallSite {
    const site = this.#sites.ofAccess({ property: known.key.property })
    if (known.checks < FIRST_CHECKS) known.checks++
    known.varies ||= site.id !== known.site.id
    known.site = site
    return site
  }

  #candidatesAt(span: LiveSpan): Remembered[] {
    const step = (span.step?.id ?? -1) + 1
    const position = span.accessCount++ % REMEMBERED_PER_STEP
    this.#runs[step] ??= []
    this.#runs[step][position] ??= []
    return this.#runs[step][position]
  }
}
