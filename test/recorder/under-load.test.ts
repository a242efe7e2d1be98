// Past its reserve of stacks, the recorder goes by what it remembers.
import { expect, test } from 'vitest'
import { fastifyApp, honoApp, koaApp } from '../support/apps.ts'
import { expressApp } from '../support/express.ts'
import { expectSameOutput, lineOf, record } from '../support/record.ts'

test('a branching step keeps its lines, and an access after a wait its time', async () => {
  const source = koaApp(
    `app.use(async function load(ctx) {
      if (ctx.path === '/slow') {
        ctx.state.user = 1 // before
        await sleep(20)
        ctx.state.plan = 2 // after
      } else for (let index = 0; index < 100; index++) ctx.state['key' + index] = 1 // usual
      ctx.body = ''
    })`,
    `Array.from({ length: 90 }, (_, index) => (index % 3 === 2 ? '/slow' : '/'))`,
  )
  const [usual, slow] = (await record(source)).requests.slice(-2)
  expect(usual.accesses.map(({ site }) => site?.line)).toEqual(Array(100).fill(lineOf(source, 'usual')))
  expect(slow.accesses.map(({ site }) => site?.line)).toEqual([
    lineOf(source, 'before'),
    lineOf(source, 'after'),
  ])
  expect(slow.accesses[1].at).toBeGreaterThan(slow.accesses[0].at)
})

/** One of each kind of access to `bag`, before and after a wait. */
const EVERYTHING = `
  for (let index = 0; index < 120; index++) bag['absent' + index]
  for (let index = 0; index < 20; index++) bag['present' + index] = index
  bag.member = { id: 1, roles: ['reader'], password: 'hunter2' }
  bag.apiToken = 'short'
  bag.link = 'https://a.test/?token=abc'
  for (let count = 0; count < 3; count++) bag.member.id
  bag.count = 0
  bag.count = Number.NaN
  await sleep(0)
  bag.member.id = 2
  bag.shared = (globalThis.shared ??= {})
  delete bag.count
  bag.count`
const MANY = `Array(130).fill('/')`

test.concurrent.for(
  Object.entries({
    Express: expressApp(
      `app.use(async function load(bag, res, next) { ${EVERYTHING}; next() })
      app.use(function show(req, res) { res.on('finish', () => req.member).json(req.member) })`,
      MANY,
    ),
    Koa: koaApp(
      `app.use(async function load({ state: bag }, next) { ${EVERYTHING}; await next(); bag.member.id++ })
      app.use(function show(ctx) { ctx.body = ctx.state.member })`,
      MANY,
    ),
    Fastify: fastifyApp(
      `app.decorateRequest('member', null).addHook('onRequest', async function load(bag) { ${EVERYTHING} })
      app.addHook('onSend', async function sign(request) { request.member }).get('/', (request) => request.member)`,
      MANY,
    ),
    Hono: honoApp(
      `app.use(async function load(bag, next) { ${EVERYTHING}; bag.set('id', bag.get('id') ?? 1); await next() })
      app.get('/', (c) => c.json([c.member, c.var.id]))`,
      MANY,
    ),
  }),
)('%s: the last of many requests is recorded as the second was', async ([, source]) => {
  const { requests } = await record(source)
  const [second, last] = [requests[1], requests[129]].map(({ steps, accesses }) => ({
    steps,
    accesses: accesses.map(({ at: _at, ref: _ref, ...access }) => access),
  }))
  expect(second.accesses.length).toBeGreaterThan(50)
  expect(last).toEqual(second)
})

/** Uses up the reserve of every precaution. */
const afterLoad = (...paths: string[]) => `[...Array(1_300).fill('/'), ...${JSON.stringify(paths)}]`

test.concurrent('the first replaced ctx.state is put down to its step, and the next has its line', async () => {
  const source = koaApp(
    `app.use(function load(ctx, next) { ctx.state.member = 1; return next() })
    app.use(function reset(ctx, next) {
      if (ctx.path === '/reset') ctx.state = { title: 'Home' } // reset
      return next()
    })
    app.use(function show(ctx) { ctx.body = [ctx.state.member, ctx.state.title] })`,
    afterLoad('/reset', '/reset'),
  )
  const [first, next] = (await record(source)).requests.slice(-2)
  expect(next.flow).toEqual([
    'load insert ctx.state.member',
    'reset remove ctx.state.member',
    'reset insert ctx.state.title',
    'show miss ctx.state.member',
    'show get ctx.state.title',
  ])
  expect(first.flow).toEqual(next.flow)
  expect(next.accesses[1].site?.line).toBe(lineOf(source, 'reset'))
})

test.concurrent('a value that a server first attaches under load is recorded', async () => {
  const source = koaApp(
    `app.use(function show(ctx) { ctx.body = [ctx.req.tenant] })
    const handle = app.callback()
    app.callback = () => (req, res) => { if (req.url === '/tenant') req.tenant = 'a'; handle(req, res) }`,
    afterLoad('/tenant'),
  )
  expect((await record(source)).requests.at(-1)?.flow).toEqual([
    '- insert ctx.req.tenant',
    'show get ctx.req.tenant',
  ])
})

test.concurrent("Fastify's decorators keep their order and values, beside one that a parent's setter takes", async () => {
  await expectSameOutput(
    fastifyApp(
      `app.decorateRequest('first', 1).decorateReply('count', 0).decorateReply('note', null).decorateRequest('last', '')
      app.decorateRequest('taken', { getter: () => 'got', setter() {} })
      const show = (request, reply) => [request, reply].map((object) => Object.entries(object).filter(([, value]) => Object(value) !== value))
      app.get('/', show).register(async (child) => child.decorateRequest('taken', 2).decorateRequest('after', 3).get('/child', show))`,
      `['/', '/', '/child', '/child']`,
    ),
  )
})

test.concurrent.for([
  ['req.user.name', 'error skipped'],
  ['order.user.name', undefined],
])('a crash on %s, where a busy line reads req.user at the same point', async ([expression, expected]) => {
  const source = expressApp(
    `app.use(function maybeUser(req, res, next) { if (req.query.as) req.user = {}; next() })
    app.use(function page(req, res) {
      const order = {}
      for (let index = 0; index < 150; index++) req['absent' + index]
      if (req.path !== '/me' || ${!expected}) res.set('x', req.user ? 'hello' : 'guest')
      res.send(req.path === '/me' ? ${expression} : '') // crash
    })`,
    `[...Array(110).fill('/'), '/me']`,
  )
  const { findings } = await record(source)
  expect(findings.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual(expected ? [expected] : [])
  for (const { sites } of findings)
    expect(sites.find(({ role }) => role === 'reader')?.line).toBe(lineOf(source, 'crash'))
})
