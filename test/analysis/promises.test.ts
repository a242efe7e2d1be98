// A promise under a key is a forgotten `await`, or a value that its readers wait for.
import { test } from 'vitest'
import { honoApp } from '../support/apps.ts'
import { expectFinding, expectQuiet } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'

const FIND = `const findUser = async () => ({ id: 1, profile: { name: 'ann' } })`

const reading = (handler: string) =>
  expressApp(`${FIND}
    app.use((req, res, next) => { req.user = findUser(); next() }) // blame
    app.get('/', async (req, res) => { ${handler} })`)

test.concurrent.for([
  ['error', 'res.json(req.user.profile.name)'],
  ['warning', 'res.json({ id: req.user.id })'],
  ['warning', 'const { id } = req.user; res.json({ id })'],
  ['warning', 'const { user } = req; res.json({ id: user.id })'],
])('a field of a stored promise gives one %s in %s', ([severity, handler]) =>
  expectFinding(reading(handler), [
    `${severity} type-conflict req.user`,
    /stored a promise there\. Await the value/,
  ]),
)

test.concurrent.for([
  'res.json((await req.user).id)',
  'const { id } = await req.user; res.json(id)',
  'const pending = req.user; res.json((await pending).id)',
  'const { user } = req; res.json((await user).id)',
  'req.user.then(({ id }) => res.json(id))',
  'const [user] = await Promise.all([req.user]); res.json(user.id)',
])('it is none in %s', (handler) => expectQuiet(reading(handler)))

test.concurrent('the same holds for a value that is set by a call', () =>
  expectFinding(
    honoApp(`${FIND}
      app.use((c, next) => { c.set('user', findUser()); return next() }) // blame
      app.get('/', async (c) => c.json([(await c.get('user')).id, c.var.user.profile.name]))`),
    'error type-conflict c.var.user',
  ))
