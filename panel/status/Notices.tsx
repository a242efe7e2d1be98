import type { ReactElement, ReactNode } from 'react'
import { formatCount } from '../common/format.ts'
import { Icon } from '../common/Icon.tsx'
import { countDropped } from '../store/recording.ts'
import { usePanel } from '../store/store.ts'
import './status.css'

/** Says when the requests on show are not the whole story. */
export function Notices(): ReactElement {
  const isStale = usePanel(
    ({ connection, recording }) => connection.status === 'lost' && recording.traces.size > 0,
  )
  const dropped = usePanel(({ recording }) => countDropped(recording))
  return (
    <>
      {isStale && <Notice>The hub has stopped. These requests stay until you start your app again.</Notice>}
      {dropped > 0 && (
        <Notice>
          {formatCount(dropped, 'request')} went unrecorded, because the app outran the hub. Findings may be
          incomplete.
        </Notice>
      )}
    </>
  )
}

export function Notice({ children }: { children: ReactNode }): ReactElement {
  return (
    <p role="alert" className="notice" data-severity="warning">
      <Icon name="warning" /> {children}
    </p>
  )
}
