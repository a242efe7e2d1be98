import type { Catalog } from '../../src/trace/catalog.ts'
import type { Trace } from '../../src/trace/model.ts'
import type { Fault } from '../store/recording.ts'
import { isInternal } from './folding.ts'
import { type Lane, layOutLanes } from './lanes.ts'
import { layOutRows, type Row } from './rows.ts'
import { isWrite, resolveTouches, type Touch } from './touches.ts'

/** One trace laid out as a grid: steps down, keys across. */
export interface Flow {
  rows: Row[]
  lanes: Lane[]
  /** The lanes that are folded away until asked for. */
  internal: ReadonlySet<Lane>
  /** One for each access of the trace, in its order. */
  touches: Touch[]
}

export function buildFlow(trace: Trace, catalog: Catalog, faults: readonly Fault[]): Flow {
  const layout = layOutRows(trace, catalog)
  const touches = resolveTouches(trace, catalog, layout, faults)
  const lanes = layOutLanes(touches, catalog, layout)
  const internal = new Set(lanes.filter((lane) => isInternal(lane, faults)))
  return { rows: layout.rows, lanes, internal, touches }
}

/** The access at fault, or else the last write that someone read. */
export function mostTellingTouch({ lanes, internal, touches }: Flow): Touch | undefined {
  const marks = lanes.filter((lane) => !internal.has(lane)).flatMap((lane) => lane.marks)
  const wasRead = ({ life }: Touch): boolean =>
    life?.touches.some(({ access }) => access.op === 'get') ?? false
  return (
    touches.find(({ fault }) => fault?.finding.severity === 'error') ??
    touches.find(({ fault }) => fault) ??
    marks.findLast((mark) => isWrite(mark) && wasRead(mark)) ??
    marks[0]
  )
}
