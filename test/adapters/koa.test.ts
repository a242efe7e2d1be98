import { describe, expect, test } from 'vitest'
import { koaApp } from '../support/apps.ts'
import { type Expected, expectFinding, expectQuiet } from '../support/cases.ts'
import { expectSameOutput, record } from '../support/record.ts'

test('shows nested routers, param callbacks, composed groups, both ways through, and what never ran', async () => {
  const { requests } = await record(
    koaApp(
      `
      const compose = require('koa-compose'), notes = new Router()
      const pass = (ctx, next) => next(), audit = (ctx, next) => next(), fallback = () => {}
      notes.param('id', function loadNote(id, ctx, next) { ctx.note = id; return next() })
      notes.get('/:id', function show(ctx) { ctx.state.shown = ctx.request.via = ctx.req.via = ctx.body = ctx.note })
      router.use('/notes', audit, notes.routes())
      const security = compose([pass, audit])
      app.use(async function log(ctx, next) { ctx.state.shown; await next(); ctx.state.shown })
      app.use(security).use(router.routes()).use(fallback)`,
      `['/notes/7']`,
    ),
  )
  expect(requests[0].steps).toEqual([
    'log: next',
    'security: next',
    '  pass: next',
    '  audit: next',
    'router: answer',
    '  audit: next',
    '  notes: answer',
    '    GET /:id: answer',
    '      loadNote: next',
    '      show: answer',
    'fallback: unreached',
  ])
  expect(requests[0].flow).toEqual([
    'log miss ctx.state.shown',
    'loadNote insert ctx.note',
    'show get ctx.note',
    'show insert ctx.req.via',
    'show insert ctx.request.via',
    'show insert ctx.state.shown',
    'log get ctx.state.shown out',
  ])
})

test.for([
  'app.use((ctx, next) => { next() }).use(fail)',
  'app.use((ctx, next) => { next() }).use((ctx, next) => next()).use(fail)',
  "app.use((ctx, next) => { next() }).use(router.get('/', fail).routes())",
  "app.use((ctx) => { require('koa-compose')([fail])(ctx) })",
])('a rejection that a step ignores stays unhandled: %s', async (mounts) => {
  const { stdout } = await record(
    koaApp(`
      process.on('unhandledRejection', (error) => console.log('unhandled', error.message))
      const fail = async () => { throw new Error('lost') }
      ${mounts}`),
  )
  expect(stdout.match(/unhandled lost/g)).toHaveLength(1)
})

test('a list that is composed for each request adds no steps after the first', async () => {
  const source = (visits: number) =>
    koaApp(
      `app.use((ctx) => require('koa-compose')([(ctx) => { ctx.body = 'x' }])(ctx))`,
      `Array(${visits}).fill('/')`,
    )
  const [once, often] = await Promise.all([record(source(1)), record(source(5))])
  expect(often.catalogs[0].steps.size).toBe(once.catalogs[0].steps.size)
})

describe('faults', () => {
  const cases: [string, Expected, string, string?][] = [
    [
      'a write that lands while the next step is still waiting',
      'warning race ctx.state.user',
      `app.use(function load(ctx, next) {
        sleep(5).then(() => { ctx.state.user = {} }) // blame
        return next()
      })
      app.use(async function show(ctx) { const { user } = ctx.state; await sleep(50); ctx.body = String(user) })`,
    ],
    [
      'next() not awaited, inside a step that returns its own',
      'error race ctx.body',
      `app.use((ctx, next) => next())
      app.use(async function log(ctx, next) { next() }) // blame
      app.use(async function show(ctx) { await sleep(5); ctx.body = 'late' })`,
      `async (call) => { await call('/'); await sleep(50) }`,
    ],
    [
      "a body that is read from Node's request",
      ['error wrong-key ctx.req.body', /Read ctx\.request\.body/],
      `app.use(require('@koa/bodyparser').bodyParser())
      app.use((ctx) => { ctx.body = ctx.req.body.title }) // blame`,
      `[['/', { json: { title: 't' } }]]`,
    ],
    [
      'a parser below the router',
      ['error ordering ctx.request.body', /Move bodyParser .* above router/],
      `const { bodyParser } = require('@koa/bodyparser')
      router.post('/', (ctx) => { const { title } = ctx.request.body; ctx.body = title })
      app.use(router.routes())
      app.use(bodyParser()) // blame`,
      `[['/', { json: { title: 'a' } }]]`,
    ],
    [
      'a guard that asks with hasOwn',
      'error ordering ctx.state.member',
      `app.use((ctx, next) => (Object.hasOwn(ctx.state, 'member') ? next() : ctx.throw(401)))
      app.use((ctx, next) => { ctx.state.member = { id: 1 }; return next() }) // blame`,
    ],
    [
      'no parser',
      ['error missing ctx.request.body', /@koa\/bodyparser/],
      `app.use((ctx) => { ctx.body = ctx.request.body.title }) // blame`,
      `[['/', { json: { title: 'a' } }]]`,
    ],
    [
      'a bound method of a class, in the wrong place in a composed list',
      ['error ordering ctx.state.tenant', /Move tenants.find .* above quota/],
      `class Tenants { async find(ctx, next) { Object.assign(ctx.state, { tenant: { id: 1 } }); await next() } }
      const tenants = new Tenants()
      const quota = (limit) => async ({ state }, next) => { state.tenant.id < limit; await next() }
      app.use(require('koa-compose')([
        quota(5),
        tenants.find.bind(tenants), // blame
      ]))`,
    ],
    [
      'ctx.user for ctx.state.user',
      ['error wrong-key ctx.user', /Read ctx.state.user/],
      `app.use(require('koa-jwt')({ secret: 's' }))
      app.use((ctx) => { ctx.assert(ctx.user, 401); ctx.body = 'in' }) // blame
      const authorization = 'Bearer ' + require('jsonwebtoken').sign({ sub: 1 }, 's')`,
      `[['/', { headers: { authorization } }]]`,
    ],
    [
      'a write below await next()',
      ['error race ctx.state.locale', /above the call of next/],
      `app.use(async function pickLocale(ctx, next) { // blame
        await next()
        ctx.state.locale = 'de'
      })
      app.use((ctx) => { ctx.body = ctx.state.locale.toUpperCase() })`,
    ],
    [
      'next() called from a callback',
      ['error race ctx.state.member', /await or return next/],
      `app.use(function identify(ctx, next) {
        setTimeout(() => { next() }, 1) // blame
      })
      app.use(async (ctx) => { ctx.state.member = 1; await sleep(2); ctx.body = 'late' })`,
      `async (call) => { await call('/'); await sleep(30) }`,
    ],
    [
      'next() not awaited, with nothing written but the body',
      'error race ctx.body',
      `app.use(async (ctx, next) => { next() }) // blame
      app.use(async (ctx) => { await sleep(5); ctx.body = 'late' })`,
      `async (call) => { await call('/'); await sleep(30) }`,
    ],
    [
      'ctx.state replaced',
      'error removed ctx.state.member',
      `app.use((ctx, next) => { ctx.state.member = { id: 1 }; return next() })
      app.use((ctx, next) => { ctx.state = { title: 'Home' }; return next() }) // blame
      app.use((ctx) => { ctx.body = ctx.state.title + ctx.state.member.id })`,
    ],
    [
      "koa-session's session set to null",
      ['error removed ctx.session', /after logout set it to null/],
      `app.use(require('koa-session').createSession({}, app))
      app.use(function logout(ctx, next) { ctx.session = null; return next() }) // blame
      app.use((ctx) => { ctx.body = ctx.session.name })`,
    ],
    [
      'an outer step that needs what an error jumped over',
      'error skipped ctx.state.view',
      `app.use(async function errorPage(ctx, next) {
        try { await next() } catch { ctx.body = ctx.state.view.title } // blame
      })
      app.use((ctx) => ctx.throw(400))
      app.use((ctx, next) => { ctx.state.view = { title: 'a' }; return next() })`,
    ],
    [
      "another router's middleware",
      ['error out-of-scope ctx.state.member', /\/admin only/],
      `const admin = new Router({ prefix: '/admin' })
      admin.use((ctx, next) => { ctx.state.member = { id: 1 }; return next() }) // blame
      admin.get('/', (ctx) => { ctx.body = 'admin' })
      router.get('/', (ctx) => { ctx.body = ctx.state.member.id })
      app.use(admin.routes()).use(router.routes())`,
    ],
    [
      'an object on app.context that a middleware fills',
      'warning leak ctx.view',
      `app.context.view = {}
      app.use((ctx, next) => { if (ctx.query.as) ctx.view.userName = ctx.query.as; return next() }) // blame
      app.use((ctx) => { ctx.body = String(ctx.view.userName) })`,
      `['/?as=a', '/']`,
    ],
    [
      "a request's value written to app.context",
      ['warning leak app.context.member', /Write ctx.state.member instead/],
      `app.use((ctx, next) => { if (ctx.query.as) app.context.member = ctx.query.as; return next() }) // blame
      app.use((ctx) => { ctx.body = String(ctx.member) })`,
      `['/?as=a', '/']`,
    ],
    [
      'one state object for all requests',
      'warning leak ctx.state.member',
      `const state = { site: 'Shop' }
      app.use((ctx, next) => { ctx.state = state; return next() })
      app.use((ctx, next) => { if (ctx.query.as) ctx.state.member = ctx.query.as; return next() }) // blame
      app.use((ctx) => { ctx.body = String(ctx.state.member) })`,
      `['/?as=a', '/']`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, expected, body, visits) =>
    expectFinding(koaApp(body, visits), expected),
  )
})

describe('healthy', () => {
  const cases: [string, string, string?][] = [
    [
      'an outer step that reads again only when there is an error',
      `app.use(async (ctx, next) => { const before = ctx.state.user; try { await next() } catch { ctx.body = [before, ctx.state.user] } })
      app.use((ctx, next) => { ctx.state.user = { id: 1 }; return next() })
      app.use((ctx) => { ctx.assert(ctx.path === '/', 404); ctx.body = ctx.state.user })`,
      `['/', '/other']`,
    ],
    [
      'a client on app.context, and a table in memory',
      `app.context.db = { queries: 0 }, app.context.rooms = []
      app.use((ctx, next) => { ctx.db.queries++; ctx.rooms.push(1); return next() })
      app.use((ctx) => { ctx.body = [ctx.db.queries, ctx.rooms.length] })`,
      `['/', '/', '/']`,
    ],
    [
      'a step that answers and lets the rest run on',
      `app.use((ctx, next) => { ctx.status = 202; next() }).use(async (ctx) => { await sleep(2); ctx.state.done = ctx.state.done })`,
    ],
    [
      'a renderer and an error page on the way out',
      `app.use(async (ctx, next) => {
        try { await next() } catch (error) { ctx.status = error.status; ctx.body = ctx.state.member?.id ?? 'guest' }
        if (ctx.state.view) ctx.body = ctx.state.view.name
      })
      app.use(async (ctx, next) => { if (!ctx.query.as) ctx.throw(401); ctx.state.member = { id: 1 }; await next() })
      app.use((ctx) => { ctx.state.view = { name: String(ctx.state.member.id) } })`,
      `['/', '/?as=a']`,
    ],
    [
      'a default that an outer step fills in afterwards',
      `app.use(async (ctx, next) => { await next(); ctx.state.title ??= 'Home'; ctx.body = ctx.state.title })
      app.use((ctx) => { if (ctx.query.t && !ctx.state.title) ctx.state.title = ctx.query.t })`,
      `['/', '/?t=a']`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, body, visits) => expectQuiet(koaApp(body, visits)))
})

test('middleware that is added after callback() runs for a request that is not recorded', async () => {
  const { stdout } = await record(`
    const app = new (require('koa'))(), handle = app.callback()
    app.use((ctx) => { ctx.respond = false; console.log('ran') })
    handle({ url: '/' }, { finished: true })`)
  expect(stdout).toBe('ran\n')
})

test.concurrent.for([
  ['the app', `app.use((ctx, next) => { if (app.middleware.length === 1) app.use(show); return next() })`],
  [
    'a composed list',
    `const list = [(ctx, next) => { list[1] = show; return next() }, () => {}]; app.use(require('koa-compose')(list))`,
  ],
])('middleware that a step adds to %s runs in the same request', async ([, mounting]) => {
  const { stdout, requests } = await expectSameOutput(
    koaApp(`function show(ctx) { ctx.body = 'late' }; ${mounting}`),
  )
  expect([stdout, requests[0].steps.at(-1)?.trim()]).toEqual(['200 late\n', 'show: answer'])
})

test('the steps stay when app.middleware is given another list, which Koa ignores', async () => {
  const { requests } = await expectSameOutput(
    koaApp(
      `app.use(function show(ctx) { app.middleware = []; ctx.body = ctx.state.user ?? '' })`,
      `['/', '/']`,
    ),
  )
  expect(requests[1].flow).toEqual(['show miss ctx.state.user'])
})

test('a list that is empty when it is composed has its steps recorded', async () => {
  const { requests } = await expectSameOutput(
    koaApp(`const api = new Koa(); app.use(require('koa-compose')(api.middleware))
    api.use(function show(ctx) { ctx.body = ctx.state.user ?? '' })`),
  )
  expect(requests[0].flow).toEqual(['show miss ctx.state.user'])
})

test('a router that is composed for each request is defined once', async () => {
  const { catalogs } = await record(
    koaApp(
      `router.get('/', (ctx) => { ctx.body = '' })
      app.use((ctx, next) => require('koa-compose')([router.routes(), router.allowedMethods()])(ctx, next))`,
      `['/', '/', '/']`,
    ),
  )
  expect([...catalogs[0].steps.values()].filter(({ kind }) => kind === 'router')).toHaveLength(1)
})

test.concurrent.for([
  ['const isLate = await Promise.race([next().then(() => false), sleep(5).then(() => true)])', 500],
  ['const work = next()\nawait Promise.race([work, sleep(5)])', 504],
] as const)('a timeout that answers for itself is healthy: %s', async ([wait, status]) => {
  const { findings, stdout } = await record(
    koaApp(
      `app.use(async function timeout(ctx, next) {
        ${wait}
        ctx.status = ${status}
      })
      app.use(async function auth(ctx, next) { await sleep(60); ctx.state.user = { id: 1 }; await next() })
      app.use(function show(ctx) { ctx.body = [ctx.state.user.id] })`,
      `async (call) => { await call('/'); await sleep(100) }`,
    ),
  )
  expect([stdout.slice(0, 3), findings]).toEqual([String(status), []])
})
