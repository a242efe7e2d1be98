import type { Catalog } from '../../src/trace/catalog.ts'
import type { Access, Site, Span, Step, Trace } from '../../src/trace/model.ts'

/** A step's turn on the way in, or something that it did later. */
export interface Row {
  id: string
  name: string
  /** `POST /cart`, when the step is the only one on its route and stands in for it. */
  route?: string
  depth: number
  phase?: Access['phase']
  /** Absent for code outside every step. */
  span?: Span
  step?: Step
  mount?: Site
}

export interface Rows {
  /** From top to bottom, which is also the order in time of all that ran. */
  rows: Row[]
  /** By span index. */
  rowOfSpan: Row[]
  /** By access index. */
  rowOfAccess: Row[]
}

const OUTSIDE: Row = { id: 'outside', name: 'outside any step', depth: 0 }

export function isGroup({ kind }: Step): boolean {
  return kind === 'app' || kind === 'router' || kind === 'route'
}

/** Whether the row is there only for accesses that happened outside a step's turn. */
export function isAside({ phase, span }: Row): boolean {
  return phase !== undefined || span === undefined
}

export function layOutRows(trace: Trace, catalog: Catalog): Rows {
  const rowOfSpan = spanRows(trace.spans, catalog)
  const stepRows = [...new Set(rowOfSpan)]
  const wayOutStart = trace.accesses.findIndex(({ phase }) => phase === 'out')
  // What happens outside a step's turn gets a row of its own, under the step that was running then.
  const asides = new Map<string, { row: Row; under: number }>()

  const rowOfAccess = trace.accesses.map(({ span, phase, at }, index) => {
    const owner = (span === undefined ? undefined : rowOfSpan[span]) ?? OUTSIDE
    if (owner !== OUTSIDE && !phase) return owner

    const isOnWayOut = wayOutStart !== -1 && index >= wayOutStart
    const under = isOnWayOut ? stepRows.length - 1 : stepRows.findLastIndex((row) => hasStarted(row, at))
    const id = `${owner.id} ${phase} ${under}`
    const aside = asides.get(id) ?? { row: { ...owner, id, phase, depth: 0, route: undefined }, under }
    asides.set(id, aside)
    return aside.row
  })

  const asidesUnder = (position: number): Row[] =>
    [...asides.values()].filter(({ under }) => under === position).map(({ row }) => row)
  const rows = [...asidesUnder(-1), ...stepRows.flatMap((row, position) => [row, ...asidesUnder(position)])]
  return { rows, rowOfSpan, rowOfAccess }
}

function hasStarted({ span }: Row, time: number): boolean {
  return span?.start !== undefined && span.start <= time
}

/** A route and its only child share a row. */
function spanRows(spans: Span[], catalog: Catalog): Row[] {
  const rows: Row[] = []
  for (const [index, span] of spans.entries()) {
    const step = catalog.steps.get(span.step)
    const parent = span.parent === undefined ? undefined : rows[span.parent]
    const own = { name: step?.name ?? 'unknown step', span, step, mount: catalog.appSite(step?.mount) }
    const isOnlyChild = spans.every((other) => other === span || other.parent !== span.parent)

    if (parent?.step?.kind === 'route' && isOnlyChild) {
      rows.push(Object.assign(parent, own, { route: parent.name }))
    } else {
      rows.push({ ...own, id: String(index), depth: parent ? parent.depth + 1 : 0 })
    }
  }
  return rows
}
