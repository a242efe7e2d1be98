import { expect, test } from 'vitest'
import { fastifyApp } from '../support/apps.ts'
import { lineOf, record } from '../support/record.ts'

const FILES = {
  'app.cjs':
    fastifyApp(`app.register(require('@fastify/autoload'), { dir: __dirname, matchFilter: /plugin\\.cjs$/ })
    app.register(async (scope) => { scope.get('/', async (request) => request.cookies.theme) })`),
}

test.concurrent.for([
  [
    'no name',
    `module.exports = async (scope) => {\n  scope.register(require('@fastify/cookie')) // blame\n}`,
  ],
  [
    'a name',
    `module.exports = async function jar(scope) {\n  scope.addHook('onRequest', async (request) => { request.cookies = {} }) // blame\n}`,
  ],
])('an autoloaded plugin with %s is known by its file', async ([, plugin]) => {
  const { findings } = await record({ ...FILES, 'jar.plugin.cjs': plugin })
  expect(findings).toMatchObject([{ kind: 'out-of-scope', key: 'request.cookies' }])
  expect(findings[0].fix).toMatch(/^Wrap the plugin in jar\.plugin\.cjs in fastify-plugin/)
  expect(findings[0].sites[0]).toMatchObject({ file: 'jar.plugin.cjs', line: lineOf(plugin, 'blame') })
})

const autoloading = (options: string) =>
  fastifyApp(
    `app.register(require('@fastify/autoload'), { dir: __dirname + '/parts', ${options} })`,
    `['/tasks/notes']`,
  )

test.concurrent('plugins that load in the wrong order are put right where the order is decided', async () => {
  const { findings } = await record({
    'app.cjs': autoloading(''),
    'parts/account.cjs': `module.exports = require('fastify-plugin')(async (scope) => {
      scope.addHook('onRequest', async (request) => { request.theme = request.cookies.theme })
    })`,
    'parts/cookie.cjs': `module.exports = require('@fastify/cookie')`,
  })
  expect(findings).toMatchObject([{ kind: 'ordering', sites: { 0: { file: 'parts/account.cjs' } } }])
  expect(findings[0].fix).toMatch(
    /^Have @fastify\/autoload mount @fastify\/cookie before the plugin in parts\/account/,
  )
})

test.concurrent("a folder's hooks do not reach the folders in it unless they cascade", async () => {
  const { findings } = await record({
    'app.cjs': autoloading('autoHooks: true'),
    'parts/tasks/autohooks.cjs': `module.exports = async (scope) => {
      scope.addHook('onRequest', async function auth(request) { request.user = { id: 1 } })
    }`,
    'parts/tasks/index.cjs': `module.exports = async (scope) => { scope.get('/', async () => 'all') }`,
    'parts/tasks/notes/index.cjs': `module.exports = async (scope) => { scope.get('/', async (request) => request.user.id) }`,
  })
  expect(findings).toMatchObject([
    { kind: 'out-of-scope', fix: expect.stringMatching(/^Add auth .* cascadeHooks: true/) },
  ])
})
