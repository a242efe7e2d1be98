import { serve } from '@hono/node-server'
import { WebSocketServer } from 'ws'
import { app } from './app.ts'

const websocket = { server: new WebSocketServer({ noServer: true }) }
serve(
  { fetch: app.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT ?? 3000), websocket },
  ({ port }) => {
    console.log(`Listening on http://127.0.0.1:${port}`)
  },
)
