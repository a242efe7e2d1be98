import { upgradeWebSocket } from '@hono/node-server'
import { getConnInfo } from '@hono/node-server/conninfo'
import { type Context, Hono } from 'hono'
import { bearerAuth } from 'hono/bearer-auth'
import { bodyLimit } from 'hono/body-limit'
import { compress } from 'hono/compress'
import { cors } from 'hono/cors'
import { logger } from 'hono/logger'
import { requestId } from 'hono/request-id'
import { secureHeaders } from 'hono/secure-headers'
import { rateLimiter } from 'hono-rate-limiter'
import type { TypeMap } from 'typemap-devtools'
import { extract, pipeline } from 'typemap-devtools/pipeline'
import { toHono } from 'typemap-devtools/pipeline/hono'
import { type Account, account, createNote, deleteNote, listNotes, showNote } from './notes.ts'

type Env = { Variables: { account: Account } }

const ACCOUNTS_BY_TOKEN = new Map<string, Account>([
  ['ada-token', { name: 'Ada', isAdmin: true }],
  ['bob-token', { name: 'Bob', isAdmin: false }],
])

function verifyToken(token: string, c: Context<Env>): boolean {
  const found = ACCOUNTS_BY_TOKEN.get(token)
  if (found) c.set('account', found)
  return found !== undefined
}

function withAccount(extensions: TypeMap, c: Context<Env>): void {
  extensions.set(account, c.get('account'))
}

const notes = new Hono<Env>()
  .get('/', toHono(listNotes, withAccount))
  .post('/', toHono(createNote, withAccount))
  .get('/:id', toHono(showNote, withAccount))
  .delete('/:id', toHono(deleteNote, withAccount))

const api = new Hono<Env>().use(bearerAuth({ verifyToken })).route('/notes', notes)

const describeFile = pipeline().handle([extract.path()], ({ path }) => Response.json({ path }))

const echo = upgradeWebSocket(() => ({ onMessage: ({ data }, socket) => socket.send(`echo: ${data}`) }))

export const app = new Hono()
  .use(requestId())
  .use(logger())
  .use(rateLimiter({ windowMs: 60_000, limit: 30, keyGenerator: (c) => getConnInfo(c).remote.address ?? '' }))
  .use(secureHeaders())
  .use(cors({ origin: 'http://localhost:5173' }))
  .use(compress())
  .use(bodyLimit({ maxSize: 16 * 1024 }))
  .route('/api', api)
  .get('/files/:path{.+}', toHono(describeFile))
  .get('/echo', echo)
