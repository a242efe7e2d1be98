// A catch-all is mounted like middleware, but to move it ahead of a reader would end every request.
import { expect, test } from 'vitest'
import { honoApp, koaApp } from '../support/apps.ts'
import { expectFinding, expectQuiet } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'
import { record } from '../support/record.ts'

const SAFELY = 'const safely = (fn) => (...args) => Promise.resolve(fn(...args)).catch(args[2])'

test.concurrent.for([200, 404])('a wrapped one that answers %i is not why a gate refuses', (status) =>
  expectQuiet(
    expressApp(
      `${SAFELY}
      app.get('/account', (req, res, next) => (res.locals.isApi ? res.sendStatus(401) : res.redirect('/login')), () => {})
      app.use(safely((req, res) => {
        if (req.query.html) { res.locals.isApi = true; throw new Error('No such view') }
        res.sendStatus(${status})
      }))`,
      `['/account', '/nowhere', '/nowhere?html=1']`,
    ),
  ),
)

test.concurrent.for([
  [
    'Express',
    expressApp(`app.get('/', (req, res) => res.send(res.locals.page.title))
      app.use((req, res) => { res.locals.page = { title: 'Lost' }; res.sendStatus(404) })`),
  ],
  [
    'Koa',
    koaApp(`app.use(router.get('/', (ctx) => { ctx.body = ctx.state.page.title }).routes())
      app.use((ctx) => { ctx.state.page = { title: 'Lost' } })`),
  ],
  [
    'Hono',
    honoApp(`app.get('/', (c) => c.text(c.get('page').title))
      app.use((c) => { c.set('page', { title: 'Lost' }); return c.text('', 404) })`),
  ],
])('one that has never run on %s is not the cure for a crash', async ([, source]) => {
  const { findings } = await record(source)
  expect(findings.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual(['error missing'])
  expect(findings[0].message).toMatch(/nothing ahead of it writes it/)
})

test('a gate that has only ever refused is still mounted too late', () =>
  expectFinding(
    expressApp(
      `app.get('/', (req, res) => res.send(req.user.name)) // blame
      app.use((req, res, next) => { req.user = { name: 'guest' }; req.query.key ? next() : res.sendStatus(403) })`,
      `['/other', '/']`,
    ),
    'error ordering req.user',
  ))
