import { describe, expect, test } from 'vitest'
import { EXPRESS_VERSIONS, expressApp } from '../support/express.ts'
import { lineOf, record } from '../support/record.ts'

const STEPS = `
  const pass = (req, res, next) => next(), answer = (req, res) => res.end()
  const [a, b, c, d] = [pass, pass, pass, pass]
  const fail = (req, res, next) => next(new Error('broken'))
  const recover = (error, req, res, next) => res.sendStatus(500)`

describe.concurrent.each(EXPRESS_VERSIONS)('%s', (express) => {
  const stepsOf = async (body: string, visits?: string) =>
    (await record(expressApp(STEPS + body, visits, express))).requests[0].steps

  test('nests sub-apps, routers, params and route arrays, and lists what never ran', async () => {
    const steps = await stepsOf(
      `
      const admin = express(), users = express.Router(), spare = express.Router()
      users.param('id', function loadUser(req, res, next) { next() })
      users.post('/:id', fail)
      users.get('/:id', [a, [b]], answer, c)
      spare.get('/users/:id', d)
      admin.use('/users', users)
      app.use('/admin', admin)
      app.use('/elsewhere', a)
      app.use('/admin', spare)
      app.use(recover)`,
      `['/admin/users/7']`,
    )
    expect(steps).toEqual([
      'admin: answer',
      '  users: answer',
      '    loadUser: next',
      '    GET /:id: answer',
      '      a: next',
      '      b: next',
      '      answer: answer',
      '      c: unreached',
      'spare: unreached',
      '  GET /users/:id: unreached',
      '    d: unreached',
    ])
  })

  test('shows what an error jumped over', async () => {
    const steps = await stepsOf(`
      app.use(fail, a)
      app.get('/', answer)
      app.use(recover, b)`)
    expect(steps).toEqual([
      'fail: error',
      'a: skipped',
      'GET /: skipped',
      '  answer: skipped',
      'recover: answer',
      'b: unreached',
    ])
  })

  test("shows what next('route') jumped over", async () => {
    const steps = await stepsOf(`
      app.get('/', function jumps(req, res, next) { next('route') }, a)
      app.get('/', answer)`)
    expect(steps).toEqual([
      'GET /: next',
      '  jumps: next',
      '  a: skipped',
      'GET /: answer',
      '  answer: answer',
    ])
  })

  test('follows a router that a middleware calls by hand', async () => {
    const steps = await stepsOf(`
      const inner = express.Router().use(a)
      app.use(function delegates(req, res, next) { inner(req, res, next) }, answer)`)
    expect(steps).toEqual(['delegates: next', '  router: next', '    a: next', 'answer: answer'])
  })

  test('names steps as their author would', async () => {
    const source = expressApp(
      `
      const session = require('express-session'), passport = require('passport')
      const asyncHandler = (fn) => (req, res, next) => Promise.resolve(fn(req, res, next)).catch(next)
      const limit = (n) => (req, res, next) => next()
      const tight = limit(1)
      const audit = { record(req, res, next) { next() } }
      async function loadUser(req, res, next) { next() }
      app.use(express.json(), require('cookie-parser')())
      app.use(session({ secret: 's', resave: false, saveUninitialized: false }), passport.session())
      app.use(limit(5), tight, audit.record.bind(audit), asyncHandler(loadUser))
      for (const each of [loadUser]) app.use(each)
      app.use(
        asyncHandler(async (req, res, next) => next()), // wrapped
        (req, res) => res.end(), // inline
      )`,
      undefined,
      express,
    )
    const { steps } = (await record(source)).requests[0]
    expect(steps.map((step) => step.replace(/: \w+$/, ''))).toEqual([
      ...['express.json', 'cookie-parser', 'session', 'passport.session'],
      ...['limit', 'tight', 'audit.record', 'loadUser', 'loadUser'],
      ...['wrapped', 'inline'].map((mark) => `app.cjs:${lineOf(source, mark)}`),
    ])
  })

  test('records an ES module', async () => {
    const { requests } = await record({
      'app.mjs': `
        import express from '${express}'
        import { serve } from './serve.cjs'
        await serve(express().use(function greets(req, res) { res.send(req.name) }), ['/'])`,
    })
    expect(requests[0].accesses).toMatchObject([
      { step: 'greets', op: 'miss', site: { file: 'app.mjs', line: 4 } },
    ])
  })

  test('records aborted requests, and those that hang until the exit', async () => {
    const { requests } = await record(
      expressApp(
        `
        let arrived
        const arrival = () => new Promise((resolve) => { arrived = resolve })
        app.use((req, res) => arrived(res))`,
        `async (call) => {
          const abort = new AbortController()
          call('/aborted', { signal: abort.signal }).catch(() => {})
          const res = await arrival()
          abort.abort()
          await require('node:events').once(res, 'close')
          call('/hanging')
          await arrival()
          process.exit()
        }`,
        express,
      ),
    )
    expect(requests.map(({ trace }) => [trace.name, trace.state])).toEqual([
      ['/aborted', 'aborted'],
      ['/hanging', 'pending'],
    ])
  })
})
