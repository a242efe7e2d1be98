import { markAsFromTab, receive, setConnection } from '../store/store.ts'
import type { Host } from './host.ts'
import { HubClient } from './hub-client.ts'
import { webSocketTransport } from './transport.ts'

/** Feeds the store from the host and from a hub, for as long as the panel lives. */
export async function connect(host: Host): Promise<void> {
  const client = new HubClient({
    transport: webSocketTransport,
    addresses: host.addresses(),
    onConnection: setConnection,
    onMessage: receive,
  })

  host.watchTheme?.((theme) => {
    document.documentElement.dataset.theme = theme
  })
  // The tab's requests come first, because they say which of several hubs is the right one.
  await host.watchTab?.(({ hub, traceId, isDocument }) => {
    markAsFromTab(traceId)
    if (isDocument) client.prefer(hub)
    else client.suggest(hub)
  })
  client.start()
}
