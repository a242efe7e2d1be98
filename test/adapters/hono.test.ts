import { describe, expect, test } from 'vitest'
import { honoApp } from '../support/apps.ts'
import { type Expected, expectFinding, expectQuiet } from '../support/cases.ts'
import { record } from '../support/record.ts'

test('shows sub-apps with their error handlers, every carrier, and what never ran', async () => {
  const { requests, stdout } = await record(
    honoApp(
      `
      const { validator } = require('hono/validator'), notes = new Hono().basePath('/v1')
      const fallback = (c, next) => next()
      notes.onError(function explain(error, c) { return c.text(c.var.page, 418) })
      notes.get('/:id', validator('query', (query) => query), function show(c) {
        c.set('page', c.req.valid('query').page + c.req.param('id') + (c.env.REGION ?? '') + (c.env.incoming.via ?? ''))
        throw new Error('no such note')
      })
      app.use(async function log(c, next) { c.started = 1; await next(); c.get('page') })
      app.route('/notes', notes).use(fallback)
      app.notFound(function lost(c) { return c.text(c.get('page') ?? 'lost', 404) })`,
      `['/notes/v1/7?page=2', '/nowhere']`,
    ),
  )
  expect(stdout).toBe('418 27\n404 lost\n')
  expect(requests[0].steps).toEqual([
    'log: next',
    'notes: error',
    '  GET /v1/:id: error',
    '    validator: next',
    '    show: error',
    'fallback: skipped',
    'explain: answer',
  ])
  expect(requests[0].flow).toEqual([
    'log insert c.started',
    "validator insert c.req.valid('query')",
    "show get c.req.valid('query')",
    'show miss c.env.REGION',
    'show miss c.env.incoming.via',
    'show insert c.var.page',
    'explain get c.var.page',
    'log get c.var.page out',
  ])
  expect(requests[1].steps).toEqual(['log: next', 'fallback: next', 'lost: answer'])
})

test.for(['', 'async'])(
  "a step's way out starts once the %s error handler has answered",
  async (modifier) => {
    const { requests } = await record(
      honoApp(`
      app.onError(${modifier} function explain(_error, c) { ${modifier && 'await sleep(5);'} return c.text('', 500) })
      app.use(async function log(c, next) { await next() })
      app.get('/', async function show() { await sleep(1); throw new Error('no') })`),
    )
    const { spans } = requests[0].trace
    expect(requests[0].steps).toEqual(['log: next', 'GET /: error', '  show: error', 'explain: answer'])
    expect(spans[0].resumed).toBe(spans[3].exited)
  },
)

test('a request that a handler makes to the app is one of its own', async () => {
  const { requests } = await record(
    honoApp(`app.get('/a', () => app.request('/b')).get('/b', (c) => c.text('b'))`, `['/a']`),
  )
  expect(requests.map(({ trace }) => trace.name).sort()).toEqual(['/a', '/b'])
})

describe('faults', () => {
  const cases: [string, Expected, string, string?][] = [
    [
      'a write that lands while the next step is still waiting',
      'warning race c.var.user',
      `app.use(function load(c, next) {
        sleep(5).then(() => c.set('user', {})) // blame
        return next()
      })
      app.get('/', async function show(c) { const user = c.get('user'); await sleep(50); return c.text(String(user)) })`,
    ],
    [
      'keys in a table, behind helpers',
      'error ordering c.var.viewer',
      `const KEYS = Object.freeze({ viewer: 'viewer' })
      const setViewer = (c, viewer) => c.set(KEYS.viewer, viewer) // blame
      const getViewer = (c) => c.get(KEYS.viewer)
      app.get('/', (c) => c.text(getViewer(c).id))
      app.use((c, next) => { setViewer(c, {}); return next() })`,
    ],
    [
      'a validator of another target',
      ["error wrong-key c.req.valid('json')", /valid\('query'\)/],
      `const { zValidator } = require('@hono/zod-validator'), { z } = require('zod')
      app.get('/', zValidator('query', z.object({})), (c) => c.text(c.req.valid('json').title)) // blame`,
    ],
    [
      'jwt below the sub-app',
      ['error ordering c.var.jwtPayload', /Move jwt .* above the api router/],
      `const { jwt } = require('hono/jwt'), api = new Hono()
      api.get('/me', (c) => { const { sub } = c.var.jwtPayload; return c.text(sub) })
      app.route('/api', api)
      app.use('/api/*', jwt({ secret: 's', alg: 'HS256' })) // blame`,
      `['/api/me']`,
    ],
    [
      'a guard above its writer',
      'error ordering c.var.member',
      `const { HTTPException } = require('hono/http-exception'), { createMiddleware } = require('hono/factory')
      const requireRole = (role) => createMiddleware(async (c, next) => {
        const member = c.get('member')
        if (member?.role !== role) throw new HTTPException(403)
        await next()
      })
      const identify = createMiddleware(async ({ set }, next) => { set('member', { role: 'admin' }); await next() })
      app.get('/', requireRole('admin'), identify, (c) => c.text('in')) // blame`,
    ],
    [
      'next() not awaited',
      ['error race c.var.member', /await or return next/],
      `app.use(async (c, next) => { next() }) // blame
      app.use(async (c, next) => { await sleep(3); c.set('member', 'a'); await next() })
      app.get('/', (c) => c.text(c.var.member))`,
      `async (call) => { await call('/'); await sleep(30) }`,
    ],
    [
      'a property of c for a variable',
      'error wrong-key c.var.member',
      `app.use(async (c, next) => { c.member = { id: 1 }; await next() })
      app.get('/', (c) => c.json(c.get('member').id)) // blame`,
    ],
    [
      'an assignment to c.var, which is a copy',
      ['error wrong-key c.var.member', /c\.set\('member'/],
      `app.use(async (c, next) => { c.var.member = { id: 1 }; await next() }) // blame
      app.get('/', (c) => c.json(c.get('member').id))`,
    ],
    [
      'an error handler that needs what was jumped over',
      'error skipped c.var.log',
      `app.use(() => { throw new Error('down') })
      app.use(async (c, next) => { c.set('log', []); await next() })
      app.onError((error, c) => { c.get('log').push(error); return c.text('sorry', 500) }) // blame`,
    ],
    [
      "a request's value on shared bindings",
      'warning leak c.env.member',
      `const env = { REGION: 'eu' }, inner = new Hono()
      inner.use(async (c, next) => { if (c.req.query('as')) c.env.member = c.req.query('as'); await next() }) // blame
      inner.get('/', (c) => c.text(String(c.env.member)))
      app.all('*', (c) => inner.fetch(c.req.raw, env))`,
      `['/?as=a', '/']`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, expected, body, visits) =>
    expectFinding(honoApp(body, visits), expected),
  )
})

describe('healthy', () => {
  const cases: [string, string, string?][] = [
    [
      'combined middleware, a cache hit and a streamed answer',
      `const { some, every, except } = require('hono/combine'), { streamText } = require('hono/streaming')
      const byKey = async (c, next) => { if (!c.req.query('key')) throw new Error('no key'); c.set('caller', 'key'); await next() }
      const guest = async (c, next) => { c.set('caller', c.get('caller') ?? 'guest'); await next() }
      app.use(require('hono/etag').etag(), require('hono/language').languageDetector({ supportedLanguages: ['en'], fallbackLanguage: 'en' }))
      app.use(except('/open', every(some(byKey, guest))))
      app.get('*', (c) => streamText(c, async (stream) => { await sleep(1); await stream.write(c.get('caller') ?? c.var.language) }))`,
      `['/', '/?key=1', '/open']`,
    ],
    [
      'a spread of all variables, and a timing default',
      `app.use(async (c, next) => { c.set('title', 'Shop'); await next(); JSON.stringify({ ...c.var }) })
      app.get('/', async (c, next) => { c.set('title', c.req.query('t') ?? 'Home'); await next() }, (c) => c.text(c.var.title))`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, body, visits) => expectQuiet(honoApp(body, visits)))
})
