import type { ReactElement } from 'react'
import { FORMAT_VERSION } from '../../src/trace/protocol.ts'
import type { Connection } from '../sources/hub-client.ts'
import { usePanel } from '../store/store.ts'
import './status.css'

/** Says why there are no requests to show, and what to do about it. */
export function EmptyState(): ReactElement {
  const connection = usePanel((state) => state.connection)
  return <main className="empty-state">{explain(connection)}</main>
}

function explain(connection: Connection): ReactElement {
  switch (connection.status) {
    case 'searching':
      return (
        <>
          <h1>No app is being recorded</h1>
          <p>Start yours like this, and the panel connects by itself:</p>
          <RunCommand />
          <p className="muted">
            Already running with <code>--port</code>? Reload the page, so that the panel learns the port.
          </p>
        </>
      )
    case 'connected':
      return (
        <>
          <h1>Waiting for a request</h1>
          <p>Reload the page or call your app. Requests from curl and from tests show up too.</p>
        </>
      )
    case 'lost':
      return (
        <>
          <h1>The hub at {connection.address} has stopped</h1>
          <p>Start your app again, and the panel reconnects by itself:</p>
          <RunCommand />
        </>
      )
    case 'incompatible':
      return (
        <>
          <h1>This panel and the hub are of different versions</h1>
          <p>
            The hub at {connection.address} sends format {connection.version}, and this panel reads format{' '}
            {FORMAT_VERSION}. Load the extension from the folder that <code>typemap run</code> prints, or open{' '}
            <code>http://{connection.address}/</code>.
          </p>
        </>
      )
  }
}

function RunCommand(): ReactElement {
  return <code className="command">npx typemap run -- npm run dev</code>
}
