import { describe, expect, test } from 'vitest'
import { connectApp } from '../support/apps.ts'
import { type Expected, expectFinding, expectQuiet } from '../support/cases.ts'
import { record } from '../support/record.ts'

test('follows a stream on each protocol, with seeded values and a class for a service', async () => {
  const { requests, stdout } = await record(
    connectApp(
      `
      const kPeer = createContextKey('', { description: 'peer' }), kCaller = createContextKey('guest')
      const log = (next) => async (req) => { const res = await next(req); req.contextValues.get(kPeer); return res }
      class Echo {
        #greeting = 'hi '
        async *spell(_, { values }) { await sleep(1); yield { text: this.#greeting + values.get(kCaller) } }
      }
      const options = {
        interceptors: [log],
        contextValues: () => createContextValues().set(kPeer, 'loopback'),
        routes: (router) => router.service(EchoService, new Echo()),
      }`,
      'async (client) => { for await (const { text } of client.spell({})) console.log(text) }',
    ),
  )
  expect(stdout).toBe('hi guest\nhi guest\n')
  for (const { steps, flow, trace } of requests) {
    expect(steps).toEqual(['log: next', 'Spell: answer', '  spell: answer'])
    expect(flow).toEqual(['- insert peer', 'log get peer out', 'spell default kCaller'])
    expect(trace.state).toBe('done')
  }
  expect(requests).toHaveLength(2)
})

test('inside Express, a value left on req is found', async () => {
  const { findings, requests } = await record(`
    const { createContextKey } = require('@connectrpc/connect'), { connectNodeAdapter } = require('@connectrpc/connect-node')
    const { EchoService } = require('../../support/echo-service.cjs'), { serve } = require('./serve.cjs')
    const kMember = createContextKey(undefined, { description: 'member' })
    const app = require('express')().use((req, res, next) => { req.member = { id: 1 }; next() })
    app.use('/rpc', connectNodeAdapter({ routes: (router) => router.rpc(EchoService.method.say, (_, { values }) => values.get(kMember).id) }))
    serve(app, [['/rpc/echo.EchoService/Say', { json: {} }]])`)
  expect(requests).toHaveLength(1)
  expect(findings).toMatchObject([{ kind: 'wrong-key', key: 'member' }])
})

describe('faults', () => {
  const say = (code: string) =>
    `routes: (router) => router.rpc(EchoService.method.say, (_, { values }) => ({ text: ${code} }))`
  const cases: [string, Expected, string][] = [
    [
      'two keys of one description',
      'error duplicate-key caller',
      `const make = () => createContextKey(undefined, { description: 'caller' }) // blame
      const written = make(), read = make()
      const options = { interceptors: [(next) => (req) => { req.contextValues.set(written, { id: 'a' }); return next(req) }], ${say('values.get(read).id')} }`,
    ],
    [
      'a default that hides an ordering fault',
      'warning ordering tenant',
      `const kTenant = createContextKey('public', { description: 'tenant' }), used = []
      const meter = () => (next) => (req) => { used.push(req.contextValues.get(kTenant)); return next(req) }
      const findTenant = (next) => ({ contextValues, ...req }) => next({ ...req, contextValues: contextValues.set(kTenant, 'shop') })
      const interceptors = [meter(), findTenant] // blame
      const options = { interceptors, ${say('values.get(kTenant)')} }`,
    ],
    [
      'one ContextValues for all calls',
      'warning leak kCaller',
      `const kCaller = createContextKey('guest'), values = createContextValues()
      let calls = 0
      const identify = (next) => (req) => { if (calls++ === 0) req.contextValues.set(kCaller, 'caller ' + calls); return next(req) } // blame
      const options = { interceptors: [identify], contextValues: () => values, ${say('values.get(kCaller)')} }`,
    ],
    [
      'a default that a handler fills in place',
      'warning leak kCaller',
      `const kCaller = createContextKey({ name: 'guest' }) // blame
      const options = { ${say('values.get(kCaller).name = String(Math.random())')} }`,
    ],
    [
      'values replaced on the way in',
      'error removed kCaller',
      `const kCaller = createContextKey(undefined)
      const identify = (next) => (req) => { req.contextValues.set(kCaller, { id: 'a' }); return next(req) }
      const isolate = (next) => (req) => next({ ...req, contextValues: createContextValues() })
      const options = { interceptors: [identify, isolate], // blame
        ${say('values.get(kCaller).id')} }`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, expected, body) => expectFinding(connectApp(body), expected))
})

test('a refusal after the writer has had its turn is healthy, with gRPC too', () =>
  expectQuiet(
    connectApp(`
      const kCaller = createContextKey(undefined)
      const identify = (next) => (req) => { if (req.header.has('x-as')) req.contextValues.set(kCaller, 'a'); return next(req) }
      const guard = (next) => (req) => { if (!req.contextValues.get(kCaller)) throw new ConnectError('', Code.Unauthenticated); return next(req) }
      const options = { interceptors: [identify, guard], routes: (router) => router.service(EchoService, { say: () => ({}) }) }`),
  ))
