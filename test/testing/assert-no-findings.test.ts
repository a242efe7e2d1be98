import { join } from 'node:path'
import { expect, test } from 'vitest'
import { node, project, ROOT, typemap } from '../support/project.ts'

const SUITE = `
  const assert = require('node:assert')
  const { assertNoFindings } = require('typemap-devtools/testing')
  const { instrument } = require('typemap-devtools/express')
  const request = require('supertest')
  const app = instrument(require('express')())
  app.get('/early', function greet(req, res) { res.send(req.user.name) })
  app.get('/ignored', function legacy(req, res) { res.send(req.user.name) })
  app.use(function loadUser(req, res, next) { req.user = { name: 'Zoë' }; next() })
  app.get('/late', (req, res) => res.send(req.user.name))
  const visit = (path) => assertNoFindings(() => request(app).get(path))

  test('a fault', () => assert.rejects(visit('/early'), { name: 'AssertionError', message: /Fix: Move loadUser \\(app.test.cjs:9\\)/ }))
  test('a healthy request after it', async () => assert.equal((await visit('/late')).text, 'Zoë'))
  test('the config', () => visit('/ignored'))
  test('no request', () => assert.rejects(assertNoFindings(() => {}), /recorded no request/))
  test('its own failure', () => assert.rejects(assertNoFindings(() => request(app).get('/late').expect(404)), /expected 404/))
  test('both', () => assert.rejects(assertNoFindings(() => request(app).get('/early').expect(200)),
    ({ message, cause }) => message.includes('ordering') && cause.message.includes('expected 200')))`

const cwd = project({
  'app.test.cjs': SUITE,
  'globals.cjs': `globalThis.test = require('node:test')`,
  'typemap.config.ts': `export default { ignore: [{ step: 'legacy' }] }`,
})
const JEST_CONFIG = {
  rootDir: ROOT,
  roots: [cwd],
  testMatch: ['**/*.test.cjs'],
  transform: {},
  watchman: false,
}
const JEST = [join(ROOT, 'node_modules/jest/bin/jest.js'), '--config', JSON.stringify(JEST_CONFIG)]

test.concurrent("works in Node's test runner", async () => {
  const { code, stdout, stderr } = await node(['--require', './globals.cjs', 'app.test.cjs'], { cwd })
  expect(stdout).toMatch(/pass 6$/m)
  expect({ code, hasHub: stderr.includes('is recording') }).toEqual({ code: 0, hasHub: false })
})

test.concurrent('works in Jest', async () => {
  expect((await node(JEST, { cwd })).stderr).toContain('6 passed, 6 total')
})

test.concurrent('shares the recorder of typemap check', async () => {
  const { stderr } = await typemap(['check', '--', 'node', ...JEST], { cwd })
  expect(stderr).toContain('6 passed, 6 total')
  expect(stderr).toContain('1 error in 5 requests')
})
