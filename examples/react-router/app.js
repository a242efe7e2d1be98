// Serves the page through Vite, and its data through React Router's static handler.
import { createServer } from 'node:http'
import { createContext, createStaticHandler } from 'react-router'
import { createServer as createVite } from 'vite'

const member = createContext()
const SHELVES = { reader: ['Atlas of Rivers', 'A Field Guide to Ferns'] }

function identify({ request, context }) {
  context.set(member, request.headers.get('x-member'))
}

function listLoans({ context }) {
  return Response.json(SHELVES[context.get(member)] ?? [])
}

const api = createStaticHandler([{ path: '/api/loans', middleware: [identify], loader: listLoans }])

const server = createServer(async (req, res) => {
  if (!req.url.startsWith('/api/')) return vite.middlewares(req, res)
  const request = new Request(`http://${req.headers.host}${req.url}`, { headers: req.headers })
  const response = await api
    .queryRoute(request, { generateMiddlewareResponse: (query) => query(request) })
    .catch(() => new Response(null, { status: 404 }))
  res.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text())
})

const vite = await createVite({
  root: import.meta.dirname,
  configFile: false,
  logLevel: 'warn',
  server: { middlewareMode: true, ws: false },
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}/`)
})
