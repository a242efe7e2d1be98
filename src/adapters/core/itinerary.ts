import type { LiveSpan, Outline, Placed } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Step } from '../../trace/model.ts'

/** A step on a request's way. */
export interface Stop {
  readonly step: Step
  /** The routers, routes or plugins that it lies in, outermost first. They run no code of their own. */
  readonly groups: readonly Step[]
  /** What the request would have met inside it. */
  readonly inner?: (trace: LiveTrace) => readonly Stop[]
}

type Entry = readonly [placed: Placed, groups: readonly Step[]]

/** Steps that only run once the way in is over. */
const AFTERWARDS = new Set<Step['kind'] | undefined>(['error-handler', 'hook'])
/** A group that holds itself ends somewhere. */
const MAX_DEPTH = 12

/** Has `host` show the steps that run inside it among all of `stops`, those that never ran included. */
export function plan(host: LiveSpan, stops: () => readonly Stop[]): void {
  host.layOutWith(() => layOut(host, stops()))
}

function layOut(host: LiveSpan, stops: readonly Stop[]): readonly Placed[] {
  const { children } = host
  const isAsPlanned = stops.every(
    ({ step, groups }, index) => groups.length === 0 && children[index]?.step === step,
  )
  return isAsPlanned ? children : grouped(placeAmong(stops, host), 0)
}

function placeAmong(stops: readonly Stop[], host: LiveSpan): Entry[] {
  const entries: Entry[] = []
  let next = 0
  let last = host
  const passOver = (end: number): void => {
    const outcome = last.outcome === 'error' ? 'skipped' : 'unreached'
    for (; next < end; next++) entries.push(unrun(stops[next] as Stop, outcome, host.trace))
  }
  for (const span of host.children) {
    const position = stops.findIndex(({ step }, index) => index >= next && step === span.step)
    passOver(position < 0 && AFTERWARDS.has(span.step?.kind) ? stops.length : position)
    entries.push([span, stops[position]?.groups ?? []])
    if (position >= 0) next++
    last = span
  }
  // A host that has handed on chose to leave the rest out.
  if (host.outcome !== 'next' || last.outcome === 'error') passOver(stops.length)
  return entries
}

function unrun(
  { step, groups, inner }: Stop,
  outcome: Outline['outcome'],
  trace: LiveTrace,
  depth = 0,
): Entry {
  const within = depth < MAX_DEPTH ? (inner?.(trace) ?? []) : []
  const entries = within.map((stop) => unrun(stop, outcome, trace, depth + 1))
  return [{ step, outcome, children: grouped(entries, 0) }, groups]
}

function grouped(entries: readonly Entry[], depth: number): Placed[] {
  const placed: Placed[] = []
  for (let start = 0; start < entries.length; ) {
    const [first, groups] = entries[start] as Entry
    const step = groups[depth]
    let end = start + 1
    while (step && entries[end]?.[1][depth] === step) end++
    placed.push(step ? outline(step, grouped(entries.slice(start, end), depth + 1)) : first)
    start = end
  }
  return placed
}

/** A group ends as the last of its steps to run did. */
function outline(step: Step, children: Placed[]): Outline {
  const ran = children.filter(({ start }) => start !== undefined)
  const { outcome, end } = (ran.at(-1) ?? children[0]) as Placed
  return { step, outcome, start: ran[0]?.start, end, children }
}
