import { describe, expect, test } from 'vitest'
import { EXPRESS_VERSIONS, expressApp } from '../support/express.ts'
import { lineOf, record } from '../support/record.ts'

describe.concurrent.each(EXPRESS_VERSIONS)('%s', (express) => {
  const flowOf = async (body: string, visits?: string) =>
    (await record(expressApp(body, visits, express))).requests[0]

  test("records the app's use of names that libraries probe for, and not theirs", async () => {
    const { flow } = await flowOf(`
      app.use(require('compression')(), require('morgan')('tiny'))
      app.use(function load(req, res, next) { req.stream ??= { id: 1 }; next() })
      app.use(function show(req, res) { res.flush(); res.json([req.stream, req.authority]) })`)
    expect(flow.filter((line) => /stream|authority|flush|finished/.test(line))).toEqual([
      'load miss req.stream',
      'load insert req.stream',
      'show get req.stream',
      'show miss req.authority',
    ])
  })

  test.for(['req', 'res', 'res.locals', 'app.locals'])('records every operation on %s', async (carrier) => {
    const source = expressApp(
      `
      app.get('/', function all(req, res) {
        let seen = ${carrier}.colour // miss
        ${carrier}.colour = 'red' // insert
        seen = ${carrier}.colour // get
        ${carrier}.colour = 'blue' // overwrite
        delete ${carrier}.colour // remove
        res.send('colour' in ${carrier}) // in
      })`,
      undefined,
      express,
    )
    const { accesses } = (await record(source)).requests[0]
    const key = `${carrier}.colour`
    expect(accesses.map(({ step, op, key, site }) => [step, op, key, site?.file, site?.line])).toEqual([
      ...['miss', 'insert', 'get', 'overwrite', 'remove'].map((op) => [
        'all',
        op,
        key,
        'app.cjs',
        lineOf(source, op),
      ]),
      ['all', 'miss', key, 'app.cjs', lineOf(source, 'in')],
    ])
    expect(accesses.flatMap(({ value }) => value ?? [])).toEqual(['red', 'blue'])
  })

  test('attributes work after an await, in a callback, after handing on and after the response', async () => {
    const { flow } = await flowOf(
      `
      app.use(async function awaits(req, res, next) { await sleep(1); req.a = 1; next() })
      app.use(function callsBack(req, res, next) { req.on('data', () => {}).once('end', () => { req.b = 1; next() }) })
      app.use(function dawdles(req, res, next) { setImmediate(() => { req.c = 1 }); next() })
      app.use(function logs(req, res, next) { res.on('finish', () => req.a); next() })
      app.post('/', async function answers(req, res) { await sleep(5); res.end(); res.on('close', () => setImmediate(() => { req.d = 1 })) })`,
      `async (call) => { await call('/', { json: {} }); await sleep(20) }`,
    )
    expect(flow).toEqual([
      'awaits insert req.a',
      'callsBack insert req.b',
      'dawdles insert req.c late',
      'logs get req.a out',
      'answers insert req.d out',
    ])
  })

  test('keeps concurrent requests apart, also in callbacks that a shared queue runs', async () => {
    const { requests } = await record(
      expressApp(
        `
        const queue = []
        const timer = setInterval(() => queue.length === 3 && queue.splice(0).forEach((job) => job()), 2)
        app.use(function queued(req, res, next) { queue.push(() => { req.who = req.path; next() }) })
        app.use(function answers(req, res) { res.send(req.who) })`,
        `async (call) => { await Promise.all(['/a', '/b', '/c'].map((path) => call(path))); clearInterval(timer) }`,
        express,
      ),
    )
    expect(requests).toHaveLength(3)
    for (const { trace, flow, accesses } of requests) {
      expect(flow).toEqual(['queued insert req.who', 'answers get req.who'])
      expect(accesses[0].value).toBe(trace.name)
    }
  })

  test("gives a callback from an earlier step's connection to the step that waited for it", async () => {
    const { flow } = await flowOf(`
      const { AsyncResource } = require('node:async_hooks')
      let connection
      app.use(function connects(req, res, next) { connection = new AsyncResource('db'); next() })
      app.use(function queries(req, res, next) { setImmediate(() => connection.runInAsyncScope(() => { req.row = 1; next() })) })
      app.use((req, res) => res.end())`)
    expect(flow).toEqual(['queries insert req.row'])
  })

  test('sees defineProperty, lazy getters, Object.assign, destructuring and symbols', async () => {
    const { flow } = await flowOf(`
      const TENANT = Symbol('tenant')
      app.use(function writes(req, res, next) {
        Object.defineProperty(req, 'plain', { value: 1, writable: true, configurable: true })
        Object.defineProperty(req, 'lazy', { get: () => 2, configurable: true })
        Object.assign(req, { assigned: 3, [TENANT]: 4 })
        next()
      })
      app.use(function reads({ plain, lazy, assigned, [TENANT]: tenant }, res) { res.json([plain, lazy, assigned, tenant]) })`)
    const keys = ['req.plain', 'req.lazy', 'req.assigned', 'req[tenant]']
    expect(flow).toEqual([
      ...keys.map((key) => `writes insert ${key}`),
      ...keys.map((key) => `reads get ${key}`),
    ])
  })

  test('follows res.locals when it is replaced, and shows changes in place', async () => {
    const { flow } = await flowOf(`
      app.use(function first(req, res, next) { res.locals.kept = {}; res.locals.lost = 1; next() })
      app.use(function replaces(req, res, next) { res.locals = { kept: res.locals.kept, added: 1 }; next() })
      app.use(function changes(req, res, next) { res.locals.kept.n = 1; next() })
      app.use((req, res) => res.end())`)
    expect(flow.slice(2)).toEqual([
      'replaces get res.locals.kept',
      'replaces remove res.locals.lost',
      'replaces insert res.locals.added',
      'changes get res.locals.kept',
      'changes change res.locals.kept',
    ])
  })

  test("leaves out the framework's own fields, probes, and Node's own accesses", async () => {
    const { flow } = await flowOf(
      `
      const router = express.Router().get('/:id', async (req, res) => {
        await req
        res.status(201).json([req.params, req.url, req.baseUrl, req.route.path, req.query, req.ip, req.toJSON])
      })
      app.use('/things', router)`,
      `['/things/1?a=b']`,
    )
    expect(flow).toEqual([])
  })

  test("gives a library's hook on the response to the step that set it", async () => {
    const { flow } = await flowOf(`
      const session = require('express-session')
      app.use(session({ secret: 's', resave: false, saveUninitialized: false }))
      app.use(function answers(req, res) { res.end() })`)
    expect(flow).toContain('session get req.session out')
    expect(flow.filter((line) => line.startsWith('answers'))).toEqual([])
  })

  test('records a TypeMap as part of the request', async () => {
    const { flow } = await flowOf(`
      const { key, TypeMap } = require('typemap-devtools')
      const [user, locale] = [key('user'), key('locale')]
      const map = new TypeMap()
      app.use(function writes(req, res, next) { map.set(user, 1); next() })
      app.use(function reads(req, res) { res.json([map.require(user), map.has(locale), map.delete(user)]) })`)
    expect(flow).toEqual(['writes insert user', 'reads get user', 'reads miss locale', 'reads remove user'])
  })
})

test("a function of the app's that is called end is on the way out only as a method of the response", async () => {
  const { requests } = await record(
    expressApp(`const game = { end(req, res) { req.player; res.end() } }
    app.use((req, res, next) => { const { end: send } = res; res.end = function end() { req.score; send.call(this) }; next() })
    app.get('/', game.end)`),
  )
  const phaseOf = (label: string) => requests[0].accesses.find(({ key }) => key === label)?.phase
  expect([phaseOf('req.player'), phaseOf('req.score')]).toEqual([undefined, 'out'])
})
