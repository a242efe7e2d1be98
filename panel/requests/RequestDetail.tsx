import { memo, type ReactElement, useMemo } from 'react'
import type { Catalog } from '../../src/trace/catalog.ts'
import type { Trace } from '../../src/trace/model.ts'
import { FindingList } from '../findings/FindingList.tsx'
import { FlowView } from '../flow/FlowView.tsx'
import { buildFlow, mostTellingTouch } from '../flow/flow.ts'
import type { Touch } from '../flow/touches.ts'
import { Inspector } from '../inspector/Inspector.tsx'
import type { Fault } from '../store/recording.ts'
import { select, usePanel } from '../store/store.ts'
import { RequestSummary } from './RequestSummary.tsx'

interface RequestDetailProps {
  trace: Trace
  catalog: Catalog
  faults: readonly Fault[]
}

/** Memoised, so that other requests can stream in without redrawing this one. */
export const RequestDetail = memo(function RequestDetail({
  trace,
  catalog,
  faults,
}: RequestDetailProps): ReactElement {
  const showsAllKeys = usePanel((state) => state.showsAllKeys)
  const flow = useMemo(
    () => buildFlow(trace, catalog, faults, showsAllKeys),
    [trace, catalog, faults, showsAllKeys],
  )
  const picked = usePanel(({ selection }) => (selection.traceId === trace.id ? selection.access : undefined))
  const selected = flow.touches.find(({ index }) => index === picked) ?? mostTellingTouch(flow)

  const selectAccess = (access: number): void => select({ traceId: trace.id, access })
  const selectTouch = ({ index }: Touch): void => selectAccess(index)

  return (
    <>
      <div className="request-detail">
        <div className="request-heading">
          <RequestSummary trace={trace} catalog={catalog} />
          <FindingList faults={faults} onSelect={selectAccess} />
        </div>
        <FlowView flow={flow} selected={selected} onSelect={selectTouch} />
      </div>
      <Inspector flow={flow} catalog={catalog} touch={selected} onSelect={selectTouch} />
    </>
  )
})
