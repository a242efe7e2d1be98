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
