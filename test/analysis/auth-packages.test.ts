// What a package for logins writes depends on how it was set up.
import { describe, expect, test } from 'vitest'
import { fastifyApp, koaApp } from '../support/apps.ts'
import { expectFinding } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'
import { record } from '../support/record.ts'

describe.concurrent("a login's strategy is offered to no other route", () => {
  const app = (guarded: string, visits: string) =>
    expressApp(
      `const passport = require('passport')
      passport.use(new (require('passport-local'))((name, password, done) => done(null, { name })))
      passport.use('token', { authenticate() { this.success({ name: 'ann' }) } })
      app.post('/login', express.json(), passport.authenticate('local', { session: false }), (req, res) => res.end())
      ${guarded}
      app.get('/', (req, res) => res.send(req.user.name)) // blame`,
      visits,
    )
  const LOGIN = `['/login', { json: { username: 'ann', password: 'x' } }]`

  test.for([
    ['after a login', `[${LOGIN}, '/']`],
    ['before any', `['/']`],
  ])('%s', ([, visits]) =>
    expectFinding(app('', visits), [
      'error out-of-scope req.user',
      /Mount passport\.session\(\), or a strategy/,
    ]),
  )

  test("but another route's guard is", () =>
    expectFinding(
      app(
        `app.get('/me', passport.authenticate('token', { session: false }), (req, res) => res.end())`,
        `[${LOGIN}, '/']`,
      ),
      ['error out-of-scope req.user', /is mounted on .*GET \/me/],
    ))
})

test.concurrent('koa-jwt with a key of its own', () =>
  expectFinding(
    koaApp(
      `app.use(require('koa-jwt')({ secret: 's', key: 'ticket' }))
      app.use((ctx) => { ctx.body = ctx.state.user.sub }) // blame`,
      `[['/', { headers: { authorization: 'Bearer ' + require('jsonwebtoken').sign({ sub: 1 }, 's') } }]]`,
    ),
    ['error wrong-key ctx.state.user', /Read ctx\.state\.ticket/],
  ))

test.concurrent('@fastify/auth with its list in the wrong order', () =>
  expectFinding(
    fastifyApp(
      `app.decorate('authenticate', async (request) => { request.user = { role: 'admin' } })
      app.decorate('isAdmin', async (request) => { if (request.user.role !== 'admin') throw new Error('no') })
      app.get('/me', { onRequest: app.authenticate }, () => '')
      app.register(require('@fastify/auth')).after(() => {
        app.get('/', { preHandler: app.auth([app.isAdmin, app.authenticate], { relation: 'and' }) }, () => '') // blame
      })`,
      `['/me', '/']`,
    ),
    ['error missing request.user', /put the member that writes request\.user before/],
  ))

test.concurrent("a body on Koa's other carrier is found even when another route reads it there", () =>
  expectFinding(
    koaApp(
      `app.use(require('@koa/bodyparser').bodyParser()).use(router.routes())
      router.post('/login', (ctx) => { ctx.body = ctx.request.body.name })
      router.post('/', (ctx) => { ctx.body = ctx.req.body.name }) // blame`,
      `[['/login', { json: { name: 'a' } }], ['/', { json: { name: 'a' } }]]`,
    ),
    ['error wrong-key ctx.req.body', /Read ctx\.request\.body/],
  ))

test.concurrent('a late writer is moved above the first route that needs it, whichever was asked first', async () => {
  const { findings } = await record(
    expressApp(
      `app.get('/first', (req, res) => res.json(req.user.id))
      app.get('/second', (req, res) => res.json(req.user.id))
      app.use(function auth(req, res, next) { req.user = {}; next() })`,
      `['/second', '/first']`,
    ),
  )
  expect(findings).toMatchObject([{ count: 2, fix: expect.stringMatching(/above GET \/first/) }])
})
