import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadConfig } from '../../src/config/load.ts'
import { RESAVES } from '../support/encodings.ts'
import { project } from '../support/project.ts'

const JSON_TEXT = readFileSync(join(import.meta.dirname, 'fixtures/version-1.json'), 'utf8')
const CONFIG = JSON.parse(JSON_TEXT)

const FORMS = {
  'typemap.config.json': JSON_TEXT,
  'package.json': `{\n"typemap": ${JSON_TEXT}}`,
  'typemap.config.cjs': `module.exports = ${JSON_TEXT}`,
  'typemap.config.mjs': `export default await Promise.resolve(${JSON_TEXT})`,
  'typemap.config.ts': `import { type Config, defineConfig } from 'typemap-devtools/config'
    const config: Config = ${JSON_TEXT}
    export default defineConfig(config)`,
}

test.each(Object.entries(FORMS))('%s is read, however it was saved', async (name, text) => {
  for (const save of [Buffer.from, ...Object.values(RESAVES)])
    expect(await loadConfig(project({ [name]: save(text) }))).toEqual(CONFIG)
})

test('the nearest config counts, and none outside the project', async () => {
  const root = project({
    'typemap.config.json': '{ "values": false }',
    'api/package.json': '{ "scripts": { "typemap": "typemap check" } }',
    'web/package.json': '{ "typemap": { "values": true } }',
    'vendored/.git': '',
  })
  expect(await loadConfig(join(root, 'api'))).toEqual({ values: false })
  expect(await loadConfig(join(root, 'web'))).toEqual({ values: true })
  expect(await loadConfig(join(root, 'vendored'))).toEqual({})
  expect(await loadConfig(join(root, 'web'), '../typemap.config.json')).toEqual({ values: false })
})

test.each([
  ['{ ignores: [] }', 'It has no option "ignores": perhaps you meant "ignore".'],
  ['{ ignore: [{ kinds: "race" }] }', 'ignore[0] has no option "kinds": perhaps you meant "kind".'],
  ['{ ignore: [{ kind: "order" }] }', `ignore[0].kind is 'order': perhaps you meant "ordering".`],
  ['{ ignore: [{ reason: "all" }] }', 'ignore[0] needs a kind, a key, a step or a route.'],
  ['{ ignore: "race" }', `ignore is 'race', and must be an array.`],
  ['{ severity: { race: 2 } }', 'severity.race is 2: the choices are error, warning, info, off.'],
  ['{ severity: { wrongKey: "off" } }', 'severity has no option "wrongKey": perhaps you meant "wrong-key".'],
  ['{ redact: { patterns: ["("] } }', 'redact.patterns[0] is no regular expression'],
  ['{ redact: { patterns: [/x*/] } }', 'redact.patterns[0] must not match the empty string.'],
  ['{ redact: { names: [1] } }', 'redact.names[0] must be a string or a regular expression.'],
  ['{ values: "off" }', `values is 'off', and must be true or false.`],
  ['{ limits: { requests: 0 } }', 'limits.requests must be at least 1.'],
  ['() => ({})', 'It is [Function'],
])('%s is refused', async (config, problem) => {
  await expect(loadConfig(project({ 'typemap.config.js': `export default ${config}` }))).rejects.toThrow(
    `typemap.config.js is not a valid config:\n  ${problem}`,
  )
})

test.each([
  [{ 'typemap.config.json': '{ "version": 2, "rules": [] }' }, /json is a config of version 2.*Update/],
  [{ 'typemap.config.json': '{\n"values": true,\n}' }, /typemap.config.json is not JSON \(line 3\)/],
  [{ 'typemap.config.json': '' }, /typemap.config.json is empty/],
  [{ 'typemap.config.json': Buffer.from('{\n"größe": 1}', 'latin1') }, /neither UTF-8 nor UTF-16 \(line 2\)/],
  [{ 'typemap.config.ts': 'export const config = {}' }, /typemap.config.ts exports no config/],
  [{ 'typemap.config.ts': 'const config = {}' }, /typemap.config.ts exports no config/],
  [{ 'typemap.config.ts': 'export default {' }, /Cannot load typemap.config.ts: .*Unexpected token/],
  [{ 'package.json': '{ "typemap": { "value": 1 } }' }, /"typemap" in package.json is not a valid config/],
  [
    { 'typemap.config.ts': '', 'package.json': '{ "typemap": {} }' },
    /ts and package.json each hold a config/,
  ],
])('a broken file is named: %#', async (files, problem) => {
  await expect(loadConfig(project(files))).rejects.toThrow(problem)
})
