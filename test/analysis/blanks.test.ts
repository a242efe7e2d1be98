// A lookup that finds nothing stores `null` or `undefined`, and that write is then the cause.
import { expect, test } from 'vitest'
import { expectFinding, expectQuiet } from '../support/cases.ts'
import { FRAMEWORKS, program } from '../support/dialects.ts'
import { expressApp } from '../support/express.ts'
import { record } from '../support/record.ts'

const LATER_WRITER = 'app.use((req, res, next) => { req.note = { title: req.url }; next() })'

test.concurrent.for(FRAMEWORKS)('names the step that stored it on $name', async (dialect) => {
  const { findings } = await record(
    program(dialect, {
      show: {
        keys: ['note'],
        middleware: { findNote: ({ set }) => set('note', '[].find(Boolean)') },
        answer: ({ get }) => `${get('note')}.title`,
      },
    }),
  )
  expect(findings.map(({ kind, message }) => `${kind}: ${message}`)).toEqual([
    `skipped: show reads ${dialect.label('note')}, but findNote stored undefined there for this request.`,
  ])
})

test.concurrent.for([
  ['no other writer', ''],
  ['a later writer', LATER_WRITER],
  ['a writer on another path', LATER_WRITER.replace('use(', "use('/other', ")],
])('a reader that stored it itself is the cause, with %s', ([, other]) =>
  expectFinding(
    expressApp(`app.get('/', (req, res) => {
        req.note = /never/.exec(req.url) // blame
        res.send(req.note.title)
      })
      ${other}`),
    ['error skipped req.note', /it has itself stored null/],
  ),
)

test.concurrent.for([
  ['answers', 'res.sendStatus(404)'],
  ['throws', 'throw Object.assign(new Error(), { status: 403 })'],
])('a reader that stored it itself and %s a refusal is healthy', ([, refusal]) =>
  expectQuiet(
    expressApp(`const refuse = (req, res) => { if (!req.note) ${refusal} }
      const find = (req) => Object.assign(req, { note: /never/.exec(req.url) })
      app.get('/', (req, res) => refuse(find(req), res))
      ${LATER_WRITER}`),
  ),
)

test('a stand-in for a value that comes later does not hide the order', () =>
  expectFinding(
    expressApp(`app.get('/', (req, res) => { req.note ??= null; res.send(req.note.title) })
      ${LATER_WRITER} // blame`),
    'error ordering req.note',
  ))
