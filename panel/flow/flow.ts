import type { Catalog } from '../../src/trace/catalog.ts'
import type { Trace } from '../../src/trace/model.ts'
import type { Fault } from '../store/recording.ts'
import { internalSlots } from './folding.ts'
import { type Lane, layOutLanes } from './lanes.ts'
import { isAside, layOutRows, type Row } from './rows.ts'
import { isWrite, resolveTouches, type Touch } from './touches.ts'

/** One trace laid out as a grid: steps down, keys across. */
export interface Flow {
  rows: Row[]
  lanes: Lane[]
  /** The accesses in those lanes, in the trace's order. */
  touches: Touch[]
  /** How many keys only their own library used, whether they are folded away or not. */
  internalKeys: number
}

export function buildFlow(
  trace: Trace,
  catalog: Catalog,
  faults: readonly Fault[],
  showsAllKeys: boolean,
): Flow {
  const layout = layOutRows(trace, catalog)
  const everyTouch = resolveTouches(trace, catalog, layout, faults)
  const internal = internalSlots(everyTouch, faults)
  const isShown = ({ slot }: Touch): boolean => showsAllKeys || !internal.has(slot)

  // Folding leaves some asides empty. Dropping them moves the rows below, so the touches are placed again.
  const usedRows = new Set(everyTouch.filter(isShown).map(({ row }) => row))
  const shown = { ...layout, rows: layout.rows.filter((row) => !isAside(row) || usedRows.has(row)) }
  const touches = resolveTouches(trace, catalog, shown, faults).filter(isShown)

  return {
    rows: shown.rows,
    lanes: layOutLanes(touches, catalog, shown),
    touches,
    internalKeys: internal.size,
  }
}

/** The access at fault, or else the last write that someone read. */
export function mostTellingTouch({ lanes, touches }: Flow): Touch | undefined {
  const marks = lanes.flatMap((lane) => lane.marks)
  const wasRead = ({ life }: Touch): boolean =>
    life?.touches.some(({ access }) => access.op === 'get') ?? false
  return (
    touches.find(({ fault }) => fault?.finding.severity === 'error') ??
    touches.find(({ fault }) => fault) ??
    marks.findLast((mark) => isWrite(mark) && wasRead(mark)) ??
    marks[0]
  )
}
