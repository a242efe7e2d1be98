// Faults and healthy habits that come with Hono's own helpers and the packages around it.
import { describe, expect, test } from 'vitest'
import { honoApp } from '../support/apps.ts'
import { expectFinding, expectQuiet } from '../support/cases.ts'
import { record } from '../support/record.ts'

const AUTH = `const auth = async (c, next) => { c.set('user', { id: 1 }); await next() }`
const LOAD_ORG = `const loadOrg = async (c, next) => { c.set('org', c.var.user.id); await next() }`

describe.concurrent('a route with no validator for what it reads', () => {
  const VALIDATOR = `const { validator } = require('hono/validator'), valid = (part) => validator(part, (it) => it)`
  const MOUNT_ONE = ["error missing c.req.valid('json')", /Mount a validator for 'json'/] as const

  test("is not told to borrow another route's schema", () =>
    expectFinding(
      honoApp(
        `${VALIDATOR}
        app.post('/login', valid('json'), (c) => c.json(c.req.valid('json')))
        app.post('/tasks', (c) => c.json(c.req.valid('json').title)) // blame`,
        `[['/login', { json: {} }], ['/tasks', { json: { title: 'a' } }]]`,
      ),
      [...MOUNT_ONE],
    ))

  test('is not told to read a part that lacks the field', () =>
    expectFinding(
      honoApp(
        `${VALIDATOR}
        app.post('/:id', valid('param'), (c) => { const { title } = c.req.valid('json'); return c.json(title) }) // blame`,
        `[['/7', { json: { title: 'a' } }]]`,
      ),
      [...MOUNT_ONE],
    ))
})

describe.concurrent('@hono/zod-openapi', () => {
  const app = (middleware: string) =>
    honoApp(`const { OpenAPIHono, createRoute, z } = require('@hono/zod-openapi'), { createMiddleware } = require('hono/factory')
      const loadUser = createMiddleware(async (c, next) => { c.set('user', { id: 1 }); await next() })
      const loadOrg = createMiddleware(async (c, next) => { c.set('org', c.var.user.id); await next() })
      const loadPage = (c, next) => { c.set('page', c.req.valid('query').page); return next() }
      const route = createRoute({ method: 'get', path: '/', middleware: ${middleware}, request: { query: z.object({}) }, responses: {} })
      app.route('/', new OpenAPIHono().openapi(route, (c) => c.text('ok'))) // blame`)

  test("names a route's middleware", () =>
    expectFinding(app('[loadOrg, loadUser]'), [
      'error ordering c.var.user',
      /Move loadUser .* before loadOrg/,
    ]))

  test('says that it runs before the validators', () =>
    expectFinding(app('[loadPage]'), ["error missing c.req.valid('query')", /runs before its validators/]))
})

describe.concurrent('hono/combine', () => {
  const COMBINE = `const { every, except } = require('hono/combine'); ${AUTH}; ${LOAD_ORG}`

  test('members in the wrong order', () =>
    expectFinding(honoApp(`${COMBINE}\napp.get('/', every(loadOrg, auth), (c) => c.text('ok')) // blame`), [
      'error missing c.var.user',
      /^A member of every reads .* nothing ahead of it .* put the member that writes/,
    ]))

  test('an exception that is too wide', () =>
    expectFinding(
      honoApp(`${COMBINE}\napp.use(except('/*', auth)) // blame\napp.get('/', (c) => c.json(c.var.user.id))`),
      ['error skipped c.var.user', /have except .* run its writer for this route too/],
    ))
})

test.concurrent('an app under mount() has none of the outer variables', () =>
  expectFinding(
    honoApp(`${AUTH}; app.use(auth)
      const inner = new Hono().get('/', (c) => c.json(c.var.user.id))
      app.mount('/', inner.fetch) // blame`),
    ['error removed c.var.user', /Add the inner app with route\(\)/],
  ))

describe.concurrent('a stream whose callback outlives the handler', () => {
  const app = (read: string) =>
    honoApp(`${AUTH}; app.use('/api/*', auth)
      app.get('/', (c) => require('hono/streaming').stream(c, async (out) => {
        await out.sleep(5); await out.write(String(${read})) // blame
      }))`)

  test('crashes unseen', () => expectFinding(app('c.var.user.id'), 'error out-of-scope c.var.user'))
  test('may do without', () => expectQuiet(app('c.var.user?.id')))
})

test.concurrent('a failed login is not put down to the user that its audit line did without', () =>
  expectQuiet(
    honoApp(
      `${AUTH}; const audit = (c) => console.log(c.get('user')?.id ?? 'anonymous')
      app.get('/login', (c) => { audit(c); return c.text('', c.req.query('right') ? 200 : 401) })
      app.use(auth).get('/me', (c) => { audit(c); return c.text('') })`,
      `['/login', '/login?right=1', '/me']`,
    ),
  ))

test.concurrent('a transaction may take the place of the pool', () =>
  expectQuiet(
    honoApp(`class Unit {}
      const pool = new (class Pool { transaction = (work) => work(new Unit()) })()
      app.use((c, next) => { c.set('db', pool); return next() })
      app.use((c, next) => pool.transaction((tx) => { c.set('db', tx); return next() }))
      app.get('/', (c) => c.text(c.var.db.constructor.name))`),
  ))

test.concurrent('a writer is moved above its earliest reader, not only the one that crashed', async () => {
  const { findings } = await record(
    honoApp(`${AUTH}
      app.use(function limit(c, next) { c.header('x-bucket', c.get('user')?.id); return next() })
      app.get('/', (c) => c.json(c.var.user.id))
      app.use(auth)`),
  )
  expect(findings).toMatchObject([
    { severity: 'error', fix: expect.stringMatching(/^Move auth .* above limit /) },
  ])
})
