import type { Step } from '../../src/trace/model.ts'
import { groupBy } from '../common/collections.ts'
import { stepName } from '../story/wording.ts'
import { type Fault, isProblem } from './fault.ts'
import type { Tally } from './log.ts'
import type { Use } from './outline.ts'

/** What one step did with one key, in each request of a tally. */
export interface Sighting {
  tally: Tally
  use: Use
}

/** By an id that is the same for one key in every process. */
export function sightingsByKey(tallies: readonly Tally[]): Map<string, [Sighting, ...Sighting[]]> {
  const sightings = tallies.flatMap((tally) => tally.pattern.outline.uses.map((use) => ({ tally, use })))
  return groupBy(sightings, ({ tally, use }) => tally.pattern.program.identify(use.key))
}

/** The errors and warnings that point at it. */
export function faultsAt({ tally, use }: Sighting): Fault[] {
  return tally.pattern.faults.filter((fault) => isProblem(fault) && use.accesses.includes(fault.access))
}

/** Across processes a step goes by its name alone: its line changes with every edit. */
export function partyOf(step: Step | undefined): string {
  return step ? stepName(step) : 'outside any step'
}
