import { SEVERITIES, type Severity } from '../../src/trace/finding.ts'
import type { Site } from '../../src/trace/model.ts'
import { groupBy, sumOf } from '../common/collections.ts'
import { formatPlace } from '../common/format.ts'
import { worstSeverity } from '../recording/fault.ts'
import type { Feed } from '../recording/feed.ts'
import type { Tally } from '../recording/log.ts'
import type { Use } from '../recording/outline.ts'
import { faultsAt, partyOf, type Sighting, sightingsByKey } from '../recording/sightings.ts'

/** One key over all requests. Counts are of accesses. */
export interface KeyReport {
  id: string
  label: string
  /** Where a token was created. */
  origin: Site | undefined
  /** Set when another key has the same label. */
  distinction?: string
  feed: Feed
  hits: number
  misses: number
  severity: Severity | undefined
  isInternal: boolean
  sightings: [Sighting, ...Sighting[]]
}

/** What one step did with the key. */
export interface Dealing extends Record<Use['role'], number> {
  id: string
  name: string
  site: Site | undefined
  feed: Feed
}

/** The faulty ones first, then the app's, then the libraries' own. */
export function gatherKeys(tallies: readonly Tally[]): KeyReport[] {
  const reports = Array.from(sightingsByKey(tallies), ([id, sightings]): KeyReport => {
    const [{ use, tally }] = sightings
    const severity = worstSeverity(sightings.flatMap(faultsAt))
    return {
      id,
      label: use.key.label,
      origin: tally.pattern.program.catalog.site(use.key.origin),
      feed: tally.pattern.feed,
      hits: accessesIn(sightings, 'hit'),
      misses: accessesIn(sightings, 'missed'),
      severity,
      isInternal: !severity && sightings.every((sighting) => sighting.use.isInternal),
      sightings,
    }
  })
  for (const namesakes of groupBy(reports, ({ label }) => label).values()) {
    if (namesakes.length > 1)
      for (const report of namesakes) report.distinction = distinguish(report, namesakes)
  }
  const rank = ({ severity = 'info', isInternal }: KeyReport): number =>
    SEVERITIES.indexOf(severity) + Number(isInternal)
  return reports.sort((a, b) => rank(a) - rank(b) || a.label.localeCompare(b.label))
}

export function dealingsWith({ sightings }: KeyReport, ...roles: Use['role'][]): Dealing[] {
  const relevant = sightings.filter(({ use }) => roles.includes(use.role) && counts(use))
  return Array.from(
    groupBy(relevant, ({ use }) => `${use.step?.name} ${use.site?.file}`),
    ([id, own]) => {
      // The newest process has the lines as they are now.
      const { use, tally } = own.at(-1) ?? own[0]
      const count = (role: Use['role']): number => accessesIn(own, role)
      return {
        id,
        name: partyOf(use.step),
        site: use.site,
        feed: tally.pattern.feed,
        wrote: count('wrote'),
        emptied: count('emptied'),
        hit: count('hit'),
        missed: count('missed'),
      }
    },
  )
}

export function shapesOf({ sightings }: KeyReport): string[] {
  return [
    ...new Set(sightings.flatMap(({ tally, use }) => [...(tally.pattern.shapes.get(use.key.id) ?? [])])),
  ]
}

/** A step that looks before it writes has missed nothing. */
function counts({ role, isOwn }: Use): boolean {
  return role !== 'missed' || !isOwn
}

function accessesIn(sightings: readonly Sighting[], role: Use['role']): number {
  return sumOf(sightings, ({ use, tally }) =>
    use.role === role && counts(use) ? use.accesses.length * tally.count : 0,
  )
}

/** By as little of the origin as will do. A module that is loaded twice makes two tokens on one line. */
function distinguish({ origin, sightings: [{ use, tally }] }: KeyReport, namesakes: KeyReport[]): string {
  const copy = `copy ${tally.pattern.program.copyOf(use.key) + 1}`
  if (!origin) return use.key.token ? copy : use.key.carrier
  const isShared = (describe: (site: Site) => string): boolean =>
    namesakes.filter((other) => other.origin && describe(other.origin) === describe(origin)).length > 1
  const inFull = ({ file, line }: Site): string => `${file}:${line}`
  if (isShared(inFull)) return `${formatPlace(origin)}, ${copy}`
  return isShared(formatPlace) ? inFull(origin) : formatPlace(origin)
}
