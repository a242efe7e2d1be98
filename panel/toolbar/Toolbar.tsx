import type { ReactElement } from 'react'
import { Icon } from '../common/Icon.tsx'
import type { Connection } from '../sources/hub-client.ts'
import { clearRequests, setFilter, usePanel } from '../store/store.ts'
import './toolbar.css'

export function Toolbar(): ReactElement {
  const filter = usePanel((state) => state.filter)
  const connection = usePanel((state) => state.connection)
  return (
    <header className="toolbar">
      <button type="button" className="toolbar-button" onClick={clearRequests}>
        <Icon name="clear" label="Clear requests" />
      </button>
      <input
        type="search"
        className="toolbar-filter"
        aria-label="Filter requests"
        placeholder="Filter"
        spellCheck={false}
        value={filter}
        onChange={(event) => setFilter(event.target.value)}
      />
      <span role="status" className="toolbar-connection truncated" data-status={connection.status}>
        {describe(connection)}
      </span>
    </header>
  )
}

function describe(connection: Connection): string {
  switch (connection.status) {
    case 'searching':
      return 'Not connected'
    case 'connected':
      return `Connected to ${connection.address}`
    case 'lost':
      return 'Reconnecting…'
    case 'incompatible':
      return 'Version mismatch'
  }
}
