// Each step has an async context of its own, which neither shows nor disturbs the app's.
import { describe, expect, test } from 'vitest'
import { koaApp } from '../support/apps.ts'
import { expectSameOutput, record } from '../support/record.ts'

const HOOKS = `const hooks = require('node:async_hooks'), storage = new hooks.AsyncLocalStorage(); let reactions = 0;`

/** What the app does at its start, and what it does in the middle of a request. */
const APPS = {
  'no hook of its own': ['', ''],
  'a storage from its start': ['storage.enterWith(1)', ''],
  'a storage from the middle of a request': ['', 'storage.enterWith(ctx.path)'],
  'a storage that it switches off': ['', 'storage.run(1, () => {}); storage.disable()'],
  'a hook that only counts reactions': ['hooks.createHook({ before() { reactions++ } }).enable()', ''],
  'a promise hook': ['', `require('node:v8').promiseHooks.onBefore(() => reactions++)`],
  'a queue of microtasks inside a reaction': [
    '',
    `require('node:vm').runInNewContext('Promise.resolve().then()', {}, { microtaskMode: 'afterEvaluate' })`,
  ],
}

describe.concurrent.each(Object.entries(APPS))('in an app with %s', (_, [atStart, midway]) => {
  test('what a step leaves running stays its own, and the app keeps its context', async () => {
    const { requests } = await expectSameOutput(
      koaApp(
        `${HOOKS} ${atStart}
        const waits = {
          tick: () => new Promise(process.nextTick),
          timer: () => sleep(5),
          thenable: () => ({ then: (resolve) => setImmediate(resolve) }),
          rejection: () => Promise.reject().catch(() => {}),
          file: () => require('node:fs/promises').stat('.'),
        }
        app.use(function starter(ctx, next) {
          ctx.left = Promise.all(Object.entries(waits).map(async ([name, wait]) => {
            await null
            await wait()
            ctx.state[name] = 1
          }))
          return next()
        })
        app.use(async function handler(ctx) {
          const { left } = ctx
          await null
          ${midway}
          ctx.state.midway = 1
          await left
          const before = reactions
          await null
          ctx.state.last = 1
          ctx.body = [storage.getStore(), reactions > before]
        })`,
        `['/first', '/second']`,
      ),
    )
    for (const { accesses } of requests) {
      const keysOf = (name: string) =>
        accesses.flatMap(({ step, key }) => (step === name && key?.split('ctx.state.')[1]) || []).sort()
      expect(keysOf('starter')).toEqual(['file', 'rejection', 'thenable', 'tick', 'timer'])
      expect(keysOf('handler')).toEqual(['last', 'midway'])
    }
  })
})

test('promises, timers and async resources print and compare as they do unrecorded', () =>
  expectSameOutput(
    koaApp(`${HOOKS}
      const made = Promise.resolve(1)
      app.use(async (ctx) => {
        await null
        console.log(Promise.resolve(1), (async () => {})().then())
        console.log(require('node:util').isDeepStrictEqual(Promise.resolve(1), made))
        for (const resource of [setTimeout(() => {}), setImmediate(() => {}), new hooks.AsyncResource('mine')])
          console.log(Reflect.ownKeys(resource))
        ctx.body = ''
      })`),
  ))

test.concurrent.for([
  ['crashes the app', [], '', 'crashed'],
  ['crashes the app in strict mode', ['--unhandled-rejections=strict'], '', 'crashed'],
  ['the app hears of', [], `process.on('unhandledRejection', () => {})`, 'done'],
  ['the app survives', [], `process.on('uncaughtException', () => {})`, 'done'],
] as const)('a rejection that %s is blamed on the step that left it', async ([, flags, prelude, state]) => {
  const source = koaApp(`${prelude}
    app.use(function starter(ctx, next) { sleep(1).then(() => { throw new Error('left') }); return next() })
    app.use(async function handler(ctx) { await sleep(200); ctx.body = '' })`)
  const [request] = (await record(source, { args: [...flags, 'app.cjs'] })).requests
  expect([request.steps[0], request.trace.spans[0].error?.message, request.trace.state]).toEqual([
    'starter: error',
    'left',
    state,
  ])
})
