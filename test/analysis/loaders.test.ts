// A line that mounts many functions in turn names none of them.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fastifyApp, honoApp, koaApp } from '../support/apps.ts'
import { expressApp } from '../support/express.ts'
import { ROOT } from '../support/project.ts'
import { record } from '../support/record.ts'

const READER = '(req, res, next) => { req.who = req.user.name; next() }'
const WRITER = `(req, res, next) => {
  req.user = { name: 'ann' }
  next()
}`
const FILES = `['./steps/audit.cjs', './steps/user.cjs']`
const LOADER = `module.exports = (app, steps) => { for (const step of steps) app.use(step) }`

const steps = (form: (fn: string) => string) => ({
  'steps/audit.cjs': form(READER),
  'steps/user.cjs': form(WRITER),
})
const PLAIN = steps((fn) => `module.exports = ${fn}`)

async function findingOf(mounting: string, files: Record<string, string>) {
  const { findings } = await record({ 'app.cjs': expressApp(mounting), ...files })
  expect(findings).toMatchObject([{ kind: 'ordering', key: 'req.user' }])
  return findings[0]
}

test.concurrent.for([
  ['a computed require', `for (const file of ${FILES}) app.use(require(file))`, PLAIN],
  ['a variable', `for (const file of ${FILES}) { const step = require(file); app.use(step) }`, PLAIN],
  [
    'a lookup',
    `const all = ${FILES}.map((file) => require(file)); for (const at in all) app.use(all[at])`,
    PLAIN,
  ],
  [
    'factories',
    `${FILES}.map((file) => require(file)).forEach((entry) => app.use(entry.make({})))`,
    steps((fn) => `exports.make = () => ${fn}`),
  ],
  [
    'default exports',
    `for (const file of ${FILES}) app.use(require(file).default)`,
    steps((fn) => `module.exports = { default: ${fn} }`),
  ],
] as const)('functions that come from %s go by where they are written', async ([, mounting, files]) => {
  const { message, fix, sites } = await findingOf(mounting, files)
  expect(message).toMatch(
    /^The middleware at steps\/audit.cjs:1 reads .* the middleware at steps\/user.cjs:1,/,
  )
  expect(fix).toMatch(
    /^Have the code at app.cjs:\d+ mount the middleware at steps\/user.cjs:1 before the middleware at steps\/audit.cjs:1\.$/,
  )
  expect(sites).toContainEqual(expect.objectContaining({ role: 'writer', file: 'steps/user.cjs', line: 2 }))
})

test.concurrent('so do those that a package mounts', async () => {
  const { fix } = await findingOf(
    `require('./steps/node_modules/loader')(app, ${FILES}.map((file) => require(file)))`,
    {
      ...PLAIN,
      'steps/node_modules/loader/index.js': LOADER,
    },
  )
  expect(fix).toBe(
    'Have loader mount the middleware at steps/user.cjs:1 before the middleware at steps/audit.cjs:1.',
  )
})

test.concurrent('a name of its own comes first, and a text that two files have tells nothing', async () => {
  const { fix } = await findingOf(`for (const file of ${FILES}) app.use(require(file))`, {
    ...PLAIN,
    'steps/audit.cjs': `const audit = ${READER}; module.exports = audit`,
    'steps/copy.cjs': PLAIN['steps/user.cjs'],
  })
  expect(fix).toMatch(/mount the middleware at app.cjs:\d+ before audit\.$/)
})

test.concurrent('a variable keeps its name when its path is computed but fixed', async () => {
  const { fix } = await findingOf(
    `const audit = require(require('node:path').join(__dirname, 'steps/audit.cjs')), user = require(__dirname + '/steps/user.cjs')
    app.use(audit)
    app.use(user)`,
    PLAIN,
  )
  expect(fix).toMatch(/^Move user \(app.cjs:\d+\) above audit /)
})

test.concurrent('a function that is compiled in memory goes by its variable', async () => {
  const step = (name: string, code: string) => `import { createMiddleware } from 'hono/factory'
    const ${name} = createMiddleware<{ Variables: Record<'user', any> }>(async (c, next) => { ${code}; await next() })
    export default ${name}`
  const { findings, stderr } = await record(
    {
      'app.ts': honoApp(`for (const file of ['./a.ts', './b.ts']) app.use(require(file).default)`),
      'package.json': '{}',
      'a.ts': step('audit', `const note = (text: string) => text; note(c.var.user.name as string)`),
      'b.ts': step('loadUser', `c.set("user", { name: 'ann' })`),
    },
    { args: [join(ROOT, 'node_modules/tsx/dist/cli.mjs'), 'app.ts'] },
  )
  expect(
    findings.map(({ fix }) => fix),
    stderr,
  ).toEqual(['Have the code at app.ts:1 mount loadUser before audit.'])
})

const WRAP = `const wrap = (fn) => (...args) => fn(...args)`

test.concurrent.for([
  [
    'Express',
    expressApp(`${WRAP}
      const audit = wrap(${READER}), loadUser = wrap(${WRITER})
      const stack = [express.json(), express.Router(), audit, loadUser]
      stack.forEach((step) => app.use(step))`),
  ],
  [
    'Koa',
    koaApp(`${WRAP}
      const audit = wrap((ctx) => ctx.state.user.name), loadUser = wrap((ctx) => { ctx.state.user = {} })
      for (const step of [router.routes(), audit, loadUser]) { app.use(step) }`),
  ],
  [
    'Hono',
    honoApp(`${WRAP}
      const audit = wrap((c) => c.var.user.name), loadUser = wrap((c) => { c.set('user', {}) })
      for (const step of [audit, loadUser]) app.use('*', step)`),
  ],
  [
    'Fastify',
    fastifyApp(`${WRAP}
      const audit = wrap(async (request) => request.user.name), loadUser = wrap(async (request) => { request.user = {} })
      for (const step of [audit, loadUser]) app.addHook('onRequest', step)
      app.get('/', () => '')`),
  ],
])('on %s, wrapped functions in a list that is gone through keep their names', async ([, source]) => {
  const { findings } = await record(source)
  expect(findings).toMatchObject([
    { kind: 'ordering', fix: expect.stringMatching(/mount loadUser before audit\.$/) },
  ])
})

test.concurrent('a function that cannot be traced does not go by the place of its wrapper', async () => {
  const { requests } = await record({
    'app.cjs': expressApp(`const mount = (step) => app.use(step), wrap = require('./wrap.cjs')
      mount(wrap((req, res) => res.end()))`),
    'wrap.cjs':
      'module.exports = (fn) => (req, res, next) => Promise.resolve(fn(req, res, next)).catch(next)',
  })
  expect(requests[0].steps).toEqual(['app.cjs:1: answer'])
})
