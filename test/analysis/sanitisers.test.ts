// In Express 4, a parser leaves `{}` for a body that is not its own, and sanitisers then write that anew.
import { describe, expect, test } from 'vitest'
import { expectFinding, expectQuiet } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'
import { record } from '../support/record.ts'

const JSON_POST = `['/', { json: { title: 'Soup' } }]`
const FORM_POST = `['/', { method: 'POST', body: new URLSearchParams({ title: 'Soup' }) }]`
const REFUSE = `(req, res) => (req.body.title ? res.end() : res.sendStatus(400))`
const CRASH = `(req, res) => res.send(req.body.title.trim())`

const app = (before: string, handler: string, after: string, visits: string[]) =>
  expressApp(
    `${before}
    app.use(express.urlencoded({ extended: false }))
    app.use(function clean(req, res, next) { req.body = JSON.parse(JSON.stringify(req.body)); next() })
    app.post('/', ${handler})
    ${after}`,
    `[${visits}]`,
    'express4',
  )

describe.concurrent.each([
  ['alone', [JSON_POST]],
  ['after a form has gone through', [FORM_POST, JSON_POST]],
])('a JSON request %s', (_, visits) => {
  test.for([
    ['refuses', REFUSE],
    ['crashes', CRASH],
  ])('shows a late parser to be why the handler %s', ([, handler]) =>
    expectFinding(app('', handler, 'app.use(express.json()) // blame', visits), [
      'error ordering req.body',
      /Move express\.json/,
    ]),
  )

  test('names the parser that is lacking', async () => {
    const { findings } = await record(app('', CRASH, '', visits))
    expect(findings.map(({ fix }) => fix)).toEqual([expect.stringContaining('Mount express.json() beside')])
  })

  test('is no fault when it is parsed, though it be empty', () =>
    expectQuiet(
      app('app.use(express.json())', REFUSE, '', [
        ...visits,
        `['/', { json: {} }]`,
        `['/', { method: 'POST' }]`,
      ]),
    ))
})
