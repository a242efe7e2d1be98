// Not every read of a step that ends in a 3xx or a 4xx is to blame for it.
import { describe, test } from 'vitest'
import { fastifyApp } from '../support/apps.ts'
import { expectFinding, expectQuiet } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'

const POST = `[['/', { json: { a: 1 } }]]`

const inFastify = (plugin: string, inner: string) =>
  fastifyApp(`app.register(require('${plugin}')).after(() => app.use(${inner})).post('/', () => '')`, POST)

describe.concurrent.each([302, 401, 500])(
  'a library that looks for a body is not blamed for a %i',
  (status) => {
    const answer = `(req, res) => res.writeHead(${status}).end()`
    test.for([
      ['middleware in @fastify/middie', inFastify('@fastify/middie', answer)],
      ['middleware in @fastify/express', inFastify('@fastify/express', answer)],
      [
        'Koa in @fastify/middie',
        inFastify(
          '@fastify/middie',
          `new (require('koa'))().use((ctx) => { ctx.status = ${status} }).callback()`,
        ),
      ],
    ])('from %s', ([, source]) => expectQuiet(source))
  },
)

test('a value that is handed to the step that refuses is still the cause', () =>
  expectFinding(
    expressApp(
      `const admin = (user) => express.Router().use((req, res, next) => (user ? next() : res.sendStatus(401)))
      app.use((req, res, next) => admin(req.user)(req, res, next)) // blame
      app.use((req, res, next) => { req.user = { id: 1 }; next() })`,
    ),
    'error ordering req.user',
  ))

test('a redirect after a read that the step does without is no failure', () =>
  expectFinding(
    expressApp(`app.get('/', (req, res) => { console.log(req.user?.id); res.redirect(303, '/done') }) // blame
      app.use((req, res, next) => { req.user = { id: 1 }; next() })`),
    'warning ordering req.user',
  ))

test('a flag that is lowered too late is the cause of a crash, though of no refusal', () =>
  expectFinding(
    expressApp(
      `app.get('/', (req, res) => res.send(req.isDraft.toString()))
      app.use((req, res, next) => { req.isDraft = false; next() }) // blame`,
      `['/other', '/']`,
    ),
    'error ordering req.isDraft',
  ))

describe.concurrent('a writer that a refusal has kept from ever running', () => {
  const app = (write: string) =>
    expressApp(`app.use((req, res, next) => (req.isStaff ? next() : res.sendStatus(403)))
      app.use((req, res, next) => { ${write}; next() }) // blame`)

  test('is no cause when all that it assigns is false', () => expectQuiet(app('req.isStaff = false')))

  test('is one when it may assign more', () =>
    expectFinding(
      app('req.isStaff = false; if (req.get("x-staff")) req.isStaff = true'),
      'error ordering req.isStaff',
    ))
})

describe('a library that turns a request away by an error with no status', () => {
  const session = `app.use(require('cookie-session')({ secret: 's' }))`
  const [csrf, parser] = [`app.use(require('lusca').csrf())`, 'app.use(express.json()) // blame']
  const app = (...lines: string[]) =>
    expressApp([session, ...lines, `app.post('/', (req, res) => res.end())`].join('\n'), POST)

  test('is mounted too early when what it looked for was still to come', () =>
    expectFinding(app(csrf, parser), ['error ordering req.body', /Move express\.json .* above lusca/]))

  test('is right to do so after the writer has had its turn', () => expectQuiet(app(parser, csrf)))

  test('is right to do so when nothing would have written it', () => expectQuiet(app(csrf)))
})
