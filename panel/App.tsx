import type { ReactElement } from 'react'
import { RequestsView } from './requests/RequestsView.tsx'
import { EmptyState } from './status/EmptyState.tsx'
import { Notices } from './status/Notices.tsx'
import { usePanel } from './store/store.ts'
import { Toolbar } from './toolbar/Toolbar.tsx'

export function App(): ReactElement {
  const isEmpty = usePanel((state) => state.recording.traces.size === 0)
  return (
    <>
      <Toolbar />
      <Notices />
      {isEmpty ? <EmptyState /> : <RequestsView />}
    </>
  )
}
