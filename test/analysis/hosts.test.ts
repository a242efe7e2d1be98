// A step that runs others inside it is not to blame for their refusals.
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
