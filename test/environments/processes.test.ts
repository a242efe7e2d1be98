import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import WebSocket from 'ws'
import { CLI, project, start } from '../support/project.ts'
import { record } from '../support/record.ts'

const koaApp = (middleware: string) => `
  const Koa = require('koa'), { serve } = require('./serve.cjs')
  const app = new Koa().use(${middleware})`

test('the workers of a cluster feed one list of findings', async () => {
  const { findings, catalogs, requests } =
    await record(`${koaApp('(ctx) => { ctx.body = ctx.state.member.name }')}
    const cluster = require('node:cluster')
    app.silent = true
    if (cluster.isPrimary) cluster.fork().on('exit', () => cluster.fork())
    else serve(app.callback(), ['/']).then(() => cluster.worker.disconnect())`)
  expect(new Set(requests.map(({ trace }) => trace.process)).size).toBe(2)
  expect(catalogs.length).toBeGreaterThanOrEqual(2)
  expect(findings).toMatchObject([{ kind: 'missing', count: 2 }])
})

test('the request that calls process.exit is not lost', async () => {
  const { code, requests } = await record(`${koaApp('(ctx) => { ctx.state.last = 1; process.exit(3) }')}
    serve(app.callback(), ['/'])`)
  expect(code).toBe(3)
  expect(requests.map(({ flow }) => flow)).toEqual([['app.cjs:3 insert ctx.state.last']])
})

test('nor is the one that crashes the process, and it is diagnosed', async () => {
  const crash = '(ctx) => new Promise(() => setTimeout(() => ctx.state.member.name))'
  const { code, requests, findings } = await record(`${koaApp(crash)}\nserve(app.callback(), ['/'])`)
  expect(code).toBe(1)
  expect(requests.map(({ trace }) => trace.state)).toEqual(['crashed'])
  expect(findings).toMatchObject([{ kind: 'missing', key: 'ctx.state.member' }])
})

test('nor is the last one of a worker thread that is stopped by its next message', async () => {
  const { requests } = await record(`const { parentPort, Worker } = require('node:worker_threads')
    const { sleep } = require('./serve.cjs')
    if (parentPort) {
      const app = new (require('hono').Hono)().get('*', (c) => c.text(''))
      parentPort.on('message', (path) => {
        if (path) return app.request(path)
        parentPort.postMessage('stopped')
        for (;;);
      })
      app.request('/first')
      sleep(200).then(() => parentPort.postMessage('ready'))
    } else {
      const worker = new Worker(__filename).once('message', () => {
        for (const path of ['/last', '']) worker.postMessage(path)
        worker.once('message', () => worker.terminate())
      })
    }`)
  expect(requests.map(({ trace }) => trace.name)).toEqual(['/first', '/last'])
})

const routerApp = (middleware: string) => `
  import { createStaticHandler } from 'react-router'
  for (const edit of [1, 2]) {
    const { member, identify, loader } = await import('./routes.mjs?edit=' + edit)
    const { queryRoute } = createStaticHandler([{ path: '/', middleware: [${middleware}], loader }])
    const request = new Request('http://localhost/')
    await queryRoute(request, { generateMiddlewareResponse: (query) => query(request) }).catch(() => {})
  }
  setInterval(() => {}, 1000)`

test('under node --watch a fixed fault leaves the list, and reloaded tokens are no duplicates', async () => {
  const cwd = project({
    'app.mjs': routerApp(''),
    'routes.mjs': `
      import { createContext } from 'react-router'
      export const member = createContext()
      export const identify = ({ context }) => context.set(member, 'reader')
      export const loader = ({ context }) => Response.json(context.get(member))`,
  })
  const { child, printed, ended } = start(
    [CLI, 'run', '--port', '0', '--', process.execPath, '--watch', 'app.mjs'],
    { cwd },
  )
  const [, host, token] = await printed(/http:\/\/([\d.:]+)\/#token=([\w-]+)/)
  const panel = new WebSocket(`ws://${host}/ws`, { headers: { authorization: `Bearer ${token}` } }).on(
    'error',
    () => {},
  )
  onTestFinished(async () => {
    panel.terminate()
    child.kill()
    await ended
  })
  const seen = { kinds: [] as string[], statuses: new Map<string, number>() }
  panel.on('message', (data) => {
    const message = JSON.parse(String(data))
    if (message.type === 'findings') seen.kinds = message.findings.map(({ kind }: { kind: string }) => kind)
    for (const { id, status } of message.traces ?? []) seen.statuses.set(id, status)
  })
  const state = () => [seen.kinds, [...seen.statuses.values()].filter((status) => status === 200).length]

  await expect.poll(state, { timeout: 30_000 }).toEqual([['missing'], 0])
  writeFileSync(join(cwd, 'app.mjs'), routerApp('identify'))
  await expect.poll(state, { timeout: 30_000 }).toEqual([[], 2])
})

test('a version that is not known gets one notice and runs untouched', async () => {
  const { stdout, stderr } = await record({
    'app.cjs': `console.log(require('koa').prototype.use.toString())`,
    'node_modules/koa/package.json': JSON.stringify({
      name: 'koa',
      version: '9.0.0',
      main: 'lib/application.js',
    }),
    'node_modules/koa/lib/application.js': 'module.exports = class { use() {} }',
  })
  expect(stderr).toBe('typemap: koa 9.0.0 is not recorded: only versions 2 and 3 are known.\n')
  expect(stdout).toBe('use() {}\n')
})

test('instrument says what it takes', async () => {
  const { stderr, code } = await record(`require('typemap-devtools/koa').instrument(require('koa'))`)
  expect(stderr).toContain('instrument() from typemap-devtools/koa takes a Koa app')
  expect(code).toBe(0)
})
