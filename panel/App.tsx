import type { ComponentType, ReactElement } from 'react'
import { FindingsView } from './findings/FindingsView.tsx'
import { KeysView } from './keys/KeysView.tsx'
import { RequestsView } from './requests/RequestsView.tsx'
import { RoutesView } from './routes/RoutesView.tsx'
import { Boundary } from './status/Boundary.tsx'
import { EmptyState } from './status/EmptyState.tsx'
import { Notices } from './status/Notices.tsx'
import { useLog } from './store/log.ts'
import { useView, type ViewName } from './store/view.ts'
import { DropZone } from './toolbar/DropZone.tsx'
import { Toolbar } from './toolbar/Toolbar.tsx'

const VIEWS: Record<ViewName, ComponentType> = {
  requests: RequestsView,
  findings: FindingsView,
  routes: RoutesView,
  keys: KeysView,
}

export function App(): ReactElement {
  const view = useView((state) => state.view)
  const isEmpty = useLog(({ log }) => log.entries.length === 0)
  const View = isEmpty ? EmptyState : VIEWS[view]
  return (
    <>
      <Toolbar />
      <Notices />
      <main>
        <Boundary key={view}>
          <View />
        </Boundary>
      </main>
      <DropZone />
    </>
  )
}
