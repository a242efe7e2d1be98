// Holds one connection to a hub, so that the panel's own thread never parses a trace that nobody looks at.
import './configure-zod.ts'
import { FORMAT_VERSION, type HubMessage } from '../../src/trace/protocol.ts'
import { digest } from '../recording/digest.ts'

/** It is sent the socket's address, and answers with messages, then with `null` at the end. */
addEventListener('message', ({ data: url }: MessageEvent<string>) => {
  const socket = new WebSocket(url)
  let isReadable = true

  socket.addEventListener('close', () => postMessage(null))
  socket.addEventListener('message', ({ data }: MessageEvent<string>) => {
    if (!isReadable) return
    const message = digest(JSON.parse(data) as HubMessage)
    if (message.type === 'hello') isReadable = message.version === FORMAT_VERSION
    postMessage(message, {
      transfer: message.type === 'records' ? message.traces.map(({ line }) => line.buffer) : [],
    })
  })
})
