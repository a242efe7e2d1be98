// A library that is told which key to read does so for the app.
import { describe, test } from 'vitest'
import { koaApp } from '../support/apps.ts'
import { expectFinding, expectQuiet } from '../support/cases.ts'

const app = (body: string) =>
  koaApp(`const _ = require('lodash')
    const verify = (ctx, next) => { ctx.state.claims = { id: 1 }; return next() }
    const guard = (ctx) => { ctx.assert(ctx.state.member, 401); ctx.body = 'welcome' }
    ${body}`)

describe.concurrent.each([
  `_.has(ctx, 'state.claims.id')`,
  `_.get(ctx.state, "claims")`,
  `_.get(ctx, ['state', 'claims', 'id'])`,
])('%s', (read) => {
  const load = `function load(ctx, next) { if (${read}) ctx.state.member = {}; return next() }`

  test('ahead of its writer is the cause of a refusal further on', () =>
    expectFinding(
      app(`app.use(${load})
        app.use(verify) // blame
        app.use(guard)`),
      ['error ordering ctx.state.claims', /Move verify .* above load/],
    ))

  test('behind its writer is healthy', () => expectQuiet(app(`app.use(verify).use(${load}).use(guard)`)))
})

test('a near name is put right at the line that gives it', () =>
  expectFinding(
    app(`app.use(verify).use(function load(ctx, next) {
        if (_.has(ctx, 'state.claim')) ctx.state.member = {} // blame
        return next()
      }).use(guard)`),
    ['error wrong-key ctx.state.claim', /Read ctx\.state\.claims \(app\.cjs:5\)/],
  ))
