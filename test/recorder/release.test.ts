// Once a request has been sent, the recorder keeps nothing of the app's alive.
import { expect, test } from 'vitest'
import { koaApp } from '../support/apps.ts'
import { LEFTOVERS } from '../support/leftovers.ts'
import { record } from '../support/record.ts'

const run = (source: string) => record(source, { args: ['--expose-gc', 'app.cjs'] })

test.concurrent.for(LEFTOVERS)('%s can be collected', async ([, source]) => {
  const { stdout, stderr, requests } = await run(source)
  expect([stdout.split('\n').at(-2), requests.length], stderr).toEqual(['alive: 0 of 3', 3])
})

test.concurrent.for([
  ['has hung', 'await sleep(2200)', `['/']`, 'done'],
  ['was aborted', 'ctx.req.destroy(); await sleep(50)', `(call) => call('/').catch(() => {})`, 'aborted'],
])('a request that %s is still recorded in full after a collection', async ([, wait, visits, state]) => {
  const { requests } = await run(
    koaApp(
      `app.use(async function load(ctx, next) {
        const user = (ctx.state.user = { id: 1 })
        ctx.draft = 1
        ${wait}
        gc()
        user.id = 2
        delete ctx.draft
        'tenant' in ctx
        await next()
      })
      app.use(function show(ctx) { ctx.body = ctx.state.user })`,
      visits,
    ),
  )
  expect(requests.map(({ trace, flow }) => [trace.state, flow])).toEqual([
    [
      state,
      [
        'load insert ctx.state.user',
        'load insert ctx.draft',
        'load miss ctx.tenant',
        'load remove ctx.draft',
        'load change ctx.state.user',
        'show get ctx.state.user',
      ],
    ],
  ])
})

test('a request that hangs twice shows what it did in between', async () => {
  const { requests } = await run(
    koaApp(
      `app.use(async function wait(ctx, next) { await sleep(2200); await next() })
      app.use(function hang() { setImmediate(process.exit); return new Promise(() => {}) })`,
    ),
  )
  expect(requests.map(({ trace, steps }) => [trace.state, steps])).toEqual([
    ['pending', ['wait: next', 'hang: open']],
  ])
})
