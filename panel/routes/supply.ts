import type { Severity } from '../../src/trace/finding.ts'
import { groupBy, sumOf, uniqueBy } from '../common/collections.ts'
import { isMixUp, worstSeverity } from '../recording/fault.ts'
import type { Tally } from '../recording/log.ts'
import type { Use } from '../recording/outline.ts'
import { faultsAt, partyOf, type Sighting, sightingsByKey } from '../recording/sightings.ts'

/** One key over all the requests of a route: who provides it, to whom, and how reliably. Counts are of requests. */
export interface Supply {
  id: string
  label: string
  /** In how many requests it held a value at some point. */
  present: number
  /** A provider with a count of zero is one that a finding says would have written it. */
  providers: { step: string; count: number }[]
  consumers: { step: string; found: number; missed: number; revises: boolean }[]
  severity: Severity | undefined
  isInternal: boolean
}

export function gatherSupplies(tallies: readonly Tally[]): Supply[] {
  return Array.from(sightingsByKey(tallies), ([id, sightings]) => toSupply(id, sightings))
}

/** `always`, `3 of 5` or `never`. */
export function describePresence({ present }: Supply, total: number): string {
  if (present === 0) return 'never'
  return present === total ? 'always' : `${present} of ${total}`
}

function toSupply(id: string, sightings: [Sighting, ...Sighting[]]): Supply {
  const faults = sightings.flatMap((sighting) => faultsAt(sighting).map((fault) => ({ ...sighting, fault })))
  const wouldBe = faults.flatMap(({ tally, fault: { finding, writerSpan = -1 } }) => {
    const step = tally.pattern.outline.steps[writerSpan]
    return step && !isMixUp(finding) ? { step: partyOf(step), count: 0 } : []
  })
  const writes = sightings.filter(({ use }) => use.role === 'wrote')
  const reads = sightings.filter(({ use }) => (use.role === 'hit' || use.role === 'missed') && !use.isOwn)
  // A step that reads what another wrote, and then changes it, is no source of the key.
  const isReviser = ({ tally, use }: Sighting): boolean =>
    tally.pattern.outline.uses.some(
      ({ key, step, role, isOwn }) => key === use.key && step === use.step && role === 'hit' && !isOwn,
    )
  const providers = byStep(writes.filter((write) => !isReviser(write))).map(([step, own]) => ({
    step,
    count: requestsIn(own),
  }))
  const revisers = new Set(writes.filter(isReviser).map(({ use }) => partyOf(use.step)))

  return {
    id,
    label: sightings[0].use.key.label,
    present: requestsIn(sightings, 'wrote', 'hit'),
    providers: uniqueBy([...providers, ...wouldBe], ({ step }) => step),
    consumers: byStep(reads)
      .map(([step, own]) => ({
        step,
        found: requestsIn(own, 'hit'),
        missed: requestsIn(own, 'missed'),
        revises: revisers.has(step),
      }))
      // A provider that looks for the key and then leaves it alone needs nothing from anyone.
      .filter(({ step, found }) => found > 0 || !providers.some((provider) => provider.step === step)),
    severity: worstSeverity(faults.map(({ fault }) => fault)),
    isInternal: faults.length === 0 && sightings.every(({ use }) => use.isInternal),
  }
}

function byStep(sightings: Sighting[]): [string, Sighting[]][] {
  return [...groupBy(sightings, ({ use }) => partyOf(use.step))]
}

function requestsIn(sightings: Sighting[], ...roles: Use['role'][]): number {
  const counted = sightings.filter(({ use }) => roles.length === 0 || roles.includes(use.role))
  return sumOf([...new Set(counted.map(({ tally }) => tally))], ({ count }) => count)
}
