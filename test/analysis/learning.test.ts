import { expect, test } from 'vitest'
import { Analyser } from '../../src/analysis/analyser.ts'
import { expressApp } from '../support/express.ts'
import { record } from '../support/record.ts'

test('a later request changes a verdict that has already been given', async () => {
  const { requests, catalogs } = await record(
    expressApp(
      `const name = ['mem', 'ber'].join('')
      app.use(function identify(req, res, next) { if (req.query.as) req[name] = { id: 1 }; next() })
      app.get('/', function show(req, res) { res.json(req.member.id) })`,
      `['/', '/?as=reader']`,
    ),
  )
  const analyser = new Analyser()
  for (const definition of catalogs[0].definitions()) analyser.define(definition)
  const kindsAfterEach = requests.map(({ trace }) => {
    analyser.add(trace)
    return analyser.findings().map(({ kind }) => kind)
  })
  expect(kindsAfterEach).toEqual([['missing'], ['skipped']])
})
