import { type ReactElement, useMemo } from 'react'
import { catalogOf, faultsOf } from '../store/recording.ts'
import { setFilter, usePanel } from '../store/store.ts'
import { parseFilter } from './filter.ts'
import { mostTellingTrace } from './most-telling.ts'
import { RequestDetail } from './RequestDetail.tsx'
import { RequestList } from './RequestList.tsx'
import './requests.css'

export function RequestsView(): ReactElement {
  const recording = usePanel((state) => state.recording)
  const filter = usePanel((state) => state.filter)
  const pickedId = usePanel((state) => state.selection.traceId)

  const traces = useMemo(
    () => [...recording.traces.values()].filter(parseFilter(filter)),
    [recording.traces, filter],
  )
  const selected = traces.find(({ id }) => id === pickedId) ?? mostTellingTrace(traces, recording)
  if (!selected) return <NoMatch filter={filter} />

  return (
    <main className="requests-view">
      <RequestList traces={traces} selected={selected} />
      <RequestDetail
        key={selected.id}
        trace={selected}
        catalog={catalogOf(recording, selected)}
        faults={faultsOf(recording, selected)}
      />
    </main>
  )
}

function NoMatch({ filter }: { filter: string }): ReactElement {
  return (
    <main className="empty-state">
      <h1>No request matches “{filter}”</h1>
      <button type="button" className="link" onClick={() => setFilter('')}>
        Clear the filter
      </button>
    </main>
  )
}
