import { type HubMessage, PANEL_SOCKET_PATH } from '../../src/trace/protocol.ts'

/** `host:port` */
export type Address = string

export interface Transport {
  isListening(address: Address): Promise<boolean>
  /** Delivers messages until either side hangs up. Never rejects. */
  receive(address: Address, onMessage: (message: HubMessage) => void, hangUp: AbortSignal): Promise<void>
}

/** How long to wait for a port that may belong to some other program. */
const PATIENCE_MS = 5000

export const webSocketTransport: Transport = {
  // Chrome delays every WebSocket by seconds once a few have failed, so knock with a plain request.
  isListening: (address) =>
    fetch(`http://${address}/`, {
      method: 'HEAD',
      mode: 'no-cors',
      cache: 'no-store',
      credentials: 'omit',
      signal: AbortSignal.timeout(PATIENCE_MS),
    }).then(
      () => true,
      () => false,
    ),

  receive: (address, onMessage, hangUp) =>
    new Promise((resolve) => {
      const socket = new WebSocket(`ws://${address}${PANEL_SOCKET_PATH}`)
      const silence = setTimeout(close, PATIENCE_MS)

      function close(): void {
        clearTimeout(silence)
        hangUp.removeEventListener('abort', close)
        socket.close()
        resolve()
      }

      hangUp.addEventListener('abort', close)
      socket.addEventListener('close', close)
      socket.addEventListener('message', ({ data }: MessageEvent<string>) => {
        const message = parse(data)
        if (!message) return close()
        clearTimeout(silence)
        onMessage(message)
      })
    }),
}

function parse(text: string): HubMessage | undefined {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
