import { describe, expect, test } from 'vitest'
import { routerApp } from '../support/apps.ts'
import { type Expected, expectFinding, expectQuiet } from '../support/cases.ts'
import { record } from '../support/record.ts'

test('shows middleware both ways, the action, the loaders and lazy routes', async () => {
  const { requests } = await record(
    routerApp(
      `
      const tokens = { member: createContext(), theme: createContext('light') }
      const log = async ({ context }, next) => { const response = await next(); context.get(tokens.member); return response }
      const identify = ({ context }) => { context.set(tokens.member, 'reader') }
      const routes = [{ id: 'root', path: '/', middleware: [log], loader: ({ context }) => context.get(tokens.theme), children: [
        { id: 'notes', path: 'notes', lazy: { middleware: async () => [identify], action: async () => function save() { return 1 } } },
      ] }]`,
      `[['/notes', { method: 'POST' }]]`,
    ),
  )
  expect(requests[0].steps).toEqual([
    'log: next',
    'identify: next',
    'save: answer',
    'the root loader: answer',
  ])
  expect(requests[0].flow).toEqual([
    'identify insert member',
    'the root loader default theme',
    'log get member out',
  ])
})

test('a framework-mode build inside Express is part of its request, and a secret token is redacted', async () => {
  const { requests, findings, stdout } = await record(`
    const { createContext, createRequestHandler, RouterContextProvider } = require('react-router')
    const express = require('express'), { serve } = require('./serve.cjs')
    const apiToken = createContext(), member = createContext()
    const module_ = (exports) => ({ module: exports })
    const build = () => ({
      entry: module_({ handleError() {} }), future: { v8_middleware: true }, ssr: true, prerender: [], routeDiscovery: { mode: 'initial' },
      routes: {
        root: { id: 'root', path: '', ...module_({}) },
        feed: { id: 'feed', parentId: 'root', path: 'feed', ...module_({ loader: ({ context }) => Response.json(context.get(member)) }) },
      },
    })
    const handle = createRequestHandler(build, 'test')
    serve(express().use(function identify(req, res, next) { req.member = 'reader'; next() }).use(async function render(req, res) {
      const response = await handle(new Request('http://localhost' + req.url), new RouterContextProvider(new Map([[apiToken, 'abc']])))
      res.status(response.status).end()
    }), ['/feed'])`)
  expect(stdout).toBe('500 \n')
  expect(requests).toHaveLength(1)
  expect(requests[0].steps).toEqual([
    'identify: next',
    'render: answer',
    '  React Router: answer',
    '    the feed loader: error',
  ])
  expect(requests[0].accesses.find(({ key }) => key === 'apiToken')?.value).toMatchObject({
    type: 'redacted',
  })
  expect(findings).toMatchObject([
    { kind: 'wrong-key', key: 'member', message: expect.stringContaining('req.member') },
  ])
})

test("a memory router's navigations are traces", async () => {
  const { requests, findings } = await record(`
    const { createContext, createMemoryRouter } = require('react-router')
    const member = createContext()
    const guard = ({ context }) => { context.get(member) }, identify = ({ context }) => { context.set(member, 1) }
    const router = createMemoryRouter([{ path: '/' }, { path: '/a', middleware: [identify, guard], loader: () => 1 }, { path: '/b', middleware: [guard, identify] }])
    router.navigate('/a').then(() => router.navigate('/b'))`)
  expect(requests.map(({ trace }) => `${trace.name} ${trace.status}`)).toEqual(['/a 200', '/b 500'])
  expect(findings).toMatchObject([{ kind: 'ordering', key: 'member' }])
})

describe('faults', () => {
  const cases: [string, Expected, string, string?][] = [
    [
      'a writer behind a factory and a helper, in one of two lists',
      ['error ordering session', /Move openSession/],
      `const session = createContext(), isMended = false
      const provide = (map) => map.set(session, {}) // blame
      const opener = () => (args) => { provide(args.context) }
      const openSession = opener(), csrf = ({ context }) => { context.get(session) }
      const routes = [{ path: '/', middleware: isMended ? [openSession, csrf] : [csrf, openSession], loader: () => 1 }]`,
    ],
    [
      "a parent's guard that needs a child's value",
      'error ordering member',
      `const member = createContext(null)
      const routes = [{ path: '/', middleware: [({ context }) => { if (!context.get(member)) throw redirect('/login') }], children: [
        { index: true, middleware: [async ({ context }) => { context.set(member, 1) }], loader: () => 1 }, // blame
      ] }]`,
    ],
    [
      "a loader that needs another loader's value",
      ['error race shop', /into a middleware/],
      `const shop = createContext()
      const routes = [{ path: '/', async loader({ context }) {
        await sleep(3)
        context.set(shop, { id: 1 }) // blame
      }, children: [{ index: true, loader: ({ context }) => context.get(shop).id }] }]`,
    ],
    [
      'two tokens of one name',
      'error duplicate-key member',
      `const auth = (() => { const member = createContext(); return ({ context }) => { context.set(member, 1) } })()
      const member = createContext() // blame
      const routes = [{ path: '/', middleware: [auth], loader: ({ context }) => context.get(member) }]`,
    ],
    [
      'a default that is filled in place',
      'warning leak flashes',
      `const flashes = createContext([])
      const routes = [{ path: '/', middleware: [({ context }) => { context.get(flashes).push('hello') }], // blame
        loader: ({ context }) => context.get(flashes) }]`,
      `['/', '/']`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, expected, body, visits) =>
    expectFinding(routerApp(body, visits), expected),
  )
})

test('a caught miss, and refusals of each form, are healthy', () =>
  expectQuiet(
    routerApp(
      `const member = createContext(), role = createContext(null)
      const optional = (context) => { try { return context.get(member) } catch { return null } }
      const identify = ({ request, context }) => { if (request.url.endsWith('?in')) { context.set(member, 1); context.set(role, 'admin') } }
      const routes = [{ path: '/', middleware: [identify], loader: ({ context }) => [optional(context)], children: [
        { path: 'a', loader({ context }) { if (!context.get(role)) throw data('no', { status: 403 }); return 1 } },
        { path: 'b', loader: ({ context }) => optional(context) ?? redirect('/') },
        { path: 'c', loader({ context }) { optional(context); throw new Error('down') } },
      ] }]`,
      `['/', '/?in', '/a', '/a?in', '/b', '/b?in', '/c']`,
    ),
  ))
