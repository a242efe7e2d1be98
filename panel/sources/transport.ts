import { PANEL_SOCKET_PATH } from '../../src/trace/protocol.ts'
import type { Message } from '../recording/digest.ts'

/** `host:port` */
export type Address = string

export interface Transport {
  isListening(address: Address): Promise<boolean>
  /** Delivers messages until either side hangs up. Never rejects. */
  receive(address: Address, onMessage: (message: Message) => void, hangUp: AbortSignal): Promise<void>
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
      const worker = new Worker(new URL('./socket-worker.ts', import.meta.url), { type: 'module' })
      const silence = setTimeout(close, PATIENCE_MS)

      function close(): void {
        clearTimeout(silence)
        hangUp.removeEventListener('abort', close)
        worker.terminate()
        resolve()
      }

      hangUp.addEventListener('abort', close)
      // Whatever it cannot read did not come from a hub.
      worker.addEventListener('error', (event) => {
        event.preventDefault()
        close()
      })
      worker.addEventListener('message', ({ data }: MessageEvent<Message | null>) => {
        if (!data) return close()
        clearTimeout(silence)
        onMessage(data)
      })
      worker.postMessage(`ws://${address}${PANEL_SOCKET_PATH}`)
    }),
}
