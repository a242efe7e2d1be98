// Recorded and unrecorded apps are given the same things to do, and must print the same.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { fastifyApp, honoApp, koaApp } from '../support/apps.ts'
import { expressApp } from '../support/express.ts'
import { KEYS, NAMES } from '../support/operations.cjs'
import { expectSameOutput, record } from '../support/record.ts'

const flag = fc.boolean()
const operations = fc.array(
  fc.record({
    name: fc.constantFrom('set', 'set', 'remove', ...NAMES),
    key: fc.constantFrom(...KEYS),
    value: fc.constantFrom(1, 'two', null, { three: 3 }),
    flags: fc.record({ enumerable: flag, writable: flag, configurable: flag }, { requiredKeys: [] }),
  }),
  { minLength: 3, maxLength: 10 },
)

/** Each gets the code for its carriers, which is given as `[carrier, whether it is a plain object]`. */
const APPS: Record<string, (use: (carriers: string) => string, visits: string) => string> = {
  Express: (use, visits) =>
    expressApp(`app.use((req, res) => { ${use('[req], [res], [res.locals, true]')}; res.end() })`, visits),
  Koa: (use, visits) =>
    koaApp(
      `app.use((ctx) => { ${use('[ctx], [ctx.request], [ctx.req], [ctx.state, true]')}; ctx.body = '' })`,
      visits,
    ),
  Hono: (use, visits) =>
    honoApp(
      `app.use((c) => { ${use('[c], [c.req], [c.env.incoming], [c.var, true]')}; return c.text('') })`,
      visits,
    ),
  Fastify: (use, visits) =>
    fastifyApp(
      `app.decorateRequest('aa', null).get('/', async (request, reply) => { ${use('[request], [reply], [request.raw]')}; return '' })`,
      visits,
    ),
}

describe.concurrent.each(Object.entries(APPS))('%s', (name, app) => {
  test('random operations on each carrier', async () => {
    const runs = fc.sample(operations, { seed: name.length, numRuns: 60 })
    const use = (carriers: string) => `
      const operations = (globalThis.runs ??= ${JSON.stringify(runs)}).pop()
      for (const [it, isPlain] of [${carriers}]) require('../../support/operations.cjs').perform(it, operations, isPlain)`
    const { requests } = await expectSameOutput(app(use, `Array(${runs.length}).fill('/')`))
    expect(requests.flatMap(({ flow }) => flow).length).toBeGreaterThan(runs.length * 10)
  })

  test('the response names its trace in a header that the app cannot see', async () => {
    const use = (carriers: string) => `
      const response = [${carriers}].flat().find((it) => it.rawHeaders).socket._httpMessage
      response.on('finish', () => console.error(response.getHeaderNames()))`
    const visits = `async (call) => process.stdout.write((await call('/')).headers.get('x-typemap-trace'))`
    const { stdout, stderr, requests } = await record(app(use, visits), { header: true })
    expect(stdout.split('.').at(-1)).toBe(requests[0].trace.id)
    expect(stderr).toMatch(/^\[.*\]\n$/)
    expect(stderr).not.toContain('typemap')
  })

  test('an error starts where it did', () =>
    expectSameOutput(app(() => `console.log(new Error('here').stack.split('\\n').slice(0, 2))`, `['/']`)))
})

test.for([[[]], [['--disallow-code-generation-from-strings']]])(
  "a method of Node's that is patched after the first request is the one that runs, with %j",
  async ([flags]) => {
    const source = honoApp(
      `app.use((c) => c.text(c.env.outgoing.getHeader('x') ?? 'none'))`,
      `async (call) => {
        await call('/')
        require('node:http').OutgoingMessage.prototype.getHeader = () => 'patched'
        await call('/')
      }`,
    )
    const { stdout, requests } = await record(source, { args: [...flags, 'app.cjs'] })
    expect([stdout, requests.length]).toEqual(['200 none\n200 patched\n', 2])
  },
)

test.concurrent.for([
  ['Koa', koaApp, "ctx.body = 'in time'"],
  ['Hono', honoApp, "return ctx.text('in time')"],
] as const)(
  '%s: a handler wins or loses the same races against a next() that nobody awaits',
  ([, app, answer]) =>
    expectSameOutput(
      app(
        `const ticks = (ctx) => Number(ctx.req.url.at(-1))
      app.use((ctx, next) => (ctx.req.url.includes('async') ? (async () => { next() })() : void next()))
      app.use(async (ctx) => { for (let left = ticks(ctx); left > 0; left--) await null; ${answer} })`,
        `['/sync', '/async'].flatMap((path) => [0, 1, 2, 3, 4, 5].map((ticks) => path + ticks))`,
      ),
    ),
)

test.for(['response.headers', 'response.rawHeaders'])(
  'a proxy that passes on %s names the trace of the app behind it',
  async (headers) => {
    const source = expressApp(
      `app.disable('x-powered-by').get('/api', (req, res) => res.end())
      app.get('/', (req, res) => require('node:http').get('http://' + req.headers.host + '/api', (response) => {
        response.pipe(res.writeHead(200, ${headers}))
      }))`,
      `async (call) => process.stdout.write((await call('/')).headers.get('x-typemap-trace'))`,
    )
    const { stdout, requests } = await record(source, { header: true })
    expect(stdout.split('.').slice(1)).toEqual([
      requests.find(({ trace }) => trace.name === '/api')?.trace.id,
    ])
  },
)

test('a response is streamed piece by piece, and an abort reaches the app', async () => {
  const { requests } = await expectSameOutput(
    expressApp(
      `let closed
      app.get('/', (req, res) => {
        res.write('first')
        closed = new Promise((resolve) => res.on('close', () => resolve([res.writableEnded, req.destroyed])))
      })`,
      `async (_call, origin) => {
        const reader = (await fetch(origin)).body.getReader()
        console.log(String(Buffer.from((await reader.read()).value)))
        await reader.cancel()
        console.log(await closed)
      }`,
    ),
  )
  expect(requests[0].trace.state).toBe('aborted')
})

test('a WebSocket upgrade beside recorded requests', () =>
  expectSameOutput(`
    const { WebSocket, WebSocketServer } = require('ws'), { once } = require('node:events'), { serve } = require('./serve.cjs')
    const server = require('node:http').createServer(require('express')().use((req, res) => res.end('page')))
    new WebSocketServer({ server }).on('connection', (socket, req) => {
      req.member = 'reader'
      socket.on('message', (text) => socket.send(text + ' ' + req.member + ' ' + Object.keys(req).at(-1)))
    })
    serve(server, async (call, origin) => {
      await call('/')
      const socket = new WebSocket(origin)
      await once(socket, 'open')
      socket.send('hello')
      console.log(String(await once(socket, 'message')))
      socket.close()
    })`))

test("a wrapped function's name, length, text and properties", () =>
  expectSameOutput(
    koaApp(`
      const load = Object.assign(async function load(ctx, next) { await next() }, { unless: 1 })
      const composed = require('koa-compose')([load])
      app.use(load).use(composed)
      console.log(app.middleware[0] === load, app.use.name, app.use.length, String(app.use), composed.length, String(composed))`),
  ))

test('a fault inside the recorder switches that carrier off, with one notice', async () => {
  const source = expressApp(
    `const { keys } = Object
    app.use((req, res) => {
      const value = { id: 1 }
      // Only the recorder asks for this object's keys.
      Object.keys = (object) => { if (object === value) throw new Error('planted'); return keys(object) }
      req.member = value
      res.locals.title = 'still recorded'
      res.json(req.member.id)
    })`,
    `['/', '/', '/']`,
  )
  const { stdout, stderr, requests } = await record(source, { expectsFault: true })
  expect(stdout).toBe('200 1\n200 1\n200 1\n')
  expect(stderr.match(/typemap: .*/g)).toEqual([expect.stringContaining('req is no longer recorded')])
  expect(requests.at(-1)?.flow).toEqual(['app.cjs:2 insert res.locals.title'])
})

test('rawListeners gives what was added, and a once that is put back fires once', () =>
  expectSameOutput(
    expressApp(`app.use((req, res) => {
      const heard = () => console.log('closed')
      const [always, once] = res.on('close', heard).once('close', heard).rawListeners('close').slice(-2)
      console.log(always === heard, once.listener === heard)
      res.off('close', once).on('close', once).emit('close')
      console.log(res.listeners('close').filter((listener) => listener === heard).length)
      res.off('close', heard).end()
    })`),
  ))

test('a response that a step fetches from its own app has no trace header', async () => {
  const source = honoApp(`app.get('/inner', (c) => c.text(''))
    app.get('/', async (c) => c.json([...(await app.request('/inner')).headers.keys()]))`)
  const { stdout, requests } = await record(source, { header: true })
  expect([stdout.includes('typemap'), requests.length]).toEqual([false, 2])
})
