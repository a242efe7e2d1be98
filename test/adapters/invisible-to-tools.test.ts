// What tests, workers and loggers do with carriers and errors comes out as it does unrecorded.
import { describe, expect, test } from 'vitest'
import { fastifyApp, honoApp, koaApp } from '../support/apps.ts'
import { expressApp } from '../support/express.ts'
import { node } from '../support/project.ts'
import { expectSameOutput, lineOf, record } from '../support/record.ts'

describe.concurrent('spies', () => {
  const SPIES = {
    sinon: `const spyOn = (owner, name) => {
      const spy = require('sinon').spy(owner, name)
      return () => (spy.restore(), spy.callCount)
    }`,
    'node:test': `const { mock } = require('node:test'), spyOn = (owner, name) => {
      const spy = mock.method(owner, name).mock
      return () => (spy.restore(), spy.callCount())
    }`,
  }

  test.for(Object.entries(SPIES))("of %s see Node's methods and the app's", async ([, spies]) => {
    const { stdout } = await expectSameOutput(
      expressApp(`${spies}
        app.use((req, res) => {
          req.login = () => {}
          const { prototype } = require('node:http').ServerResponse
          const ends = [spyOn(res, 'setHeader'), spyOn(prototype, 'write'), spyOn(req, 'resume'), spyOn(req, 'login')]
          res.setHeader('a', '1').write('')
          req.resume().login()
          console.log(ends.map((end) => end()))
          res.end()
        })`),
    )
    expect(stdout).toContain('[ 1, 1, 1, 1 ]')
  })

  test.for(Object.entries(SPIES))("of %s see what the app has put on Koa's context", async ([, spies]) => {
    const { stdout } = await expectSameOutput(
      koaApp(`${spies}
        app.context.render = () => 'page'
        app.use((ctx) => {
          const end = spyOn(ctx, 'render')
          ctx.body = [ctx.render(), end(), ctx.render === app.context.render]
        })`),
    )
    expect(stdout).toBe('200 ["page",1,true]\n')
  })

  test("sinon's stubs keep the real method from running", () =>
    expectSameOutput(
      expressApp(`const sinon = require('sinon')
        app.use((req, res) => {
          const stub = sinon.stub(res, 'setHeader')
          res.setHeader('a', '1')
          console.log(stub.callCount, res.getHeader('a'))
          console.log(sinon.createStubInstance(require('node:http').ServerResponse).end.callCount)
          res.end()
        })`),
    ))
})

test.concurrent.for([
  ['res.locals', (use: string) => expressApp(`app.use((req, res) => { ${use}; res.end() })`)],
  ['ctx.state', (use: string) => koaApp(`app.use((ctx) => { ${use}; ctx.body = '' })`)],
  ['c.var', (use: string) => honoApp(`app.use((c) => { ${use}; return c.text('') })`)],
] as const)('%s can be cloned, on its own or inside a message', async ([carrier, app]) => {
  const { stdout } = await expectSameOutput(
    app(`const threads = require('node:worker_threads'), v8 = require('node:v8'), bag = ${carrier}
      const user = (bag.user = { id: 1, since: new Date(0) })
      const message = { bag, list: [, bag], user, seen: new Set([user]), get lazy() { console.log('asked') } }
      message.self = message
      const { port1, port2 } = new MessageChannel()
      const ways = [
        structuredClone,
        (value) => v8.deserialize(v8.serialize(value)),
        (value) => (port1.postMessage(value), threads.receiveMessageOnPort(port2).message),
      ]
      for (const clone of ways) {
        const copy = clone(message)
        console.log(clone(bag), copy, copy.bag === copy.list[1], copy.seen.has(copy.user))
      }
      console.log(v8.serialize({ bag, lists: [[1, 2], [bag]] }).toString('hex'))
      port1.close()
      new threads.Worker('', { eval: true, workerData: bag })`),
  )
  expect(stdout).toContain('200')
})

describe.concurrent('an error', () => {
  const REWORD = `error.message = 'reworded'; console.log(error.stack.split('\\n').slice(0, 2))`
  const FAIL = `function fail() {
    throw new Error('first') // throws
  }`

  test.for(
    Object.entries({
      Express: expressApp(`app.use(${FAIL}).use((error, req, res, next) => { ${REWORD}; res.end() })`),
      Koa: koaApp(`app.use((ctx, next) => next().catch((error) => { ${REWORD} })).use(${FAIL})`),
      Hono: honoApp(`app.onError((error, c) => { ${REWORD}; return c.text('') }).use(${FAIL})`),
      Fastify: fastifyApp(`app.setErrorHandler(async (error) => { ${REWORD}; return '' }).get('/', ${FAIL})`),
    }),
  )('that a handler rewords has the new words in its stack, in %s', async ([, source]) => {
    const { stdout, requests, catalogs } = await expectSameOutput(source)
    expect(stdout).toContain('Error: reworded')
    const [error] = requests[0].trace.spans.flatMap((span) => span.error ?? [])
    expect(error.message).toBe('first')
    expect(catalogs[0].site(error.sites[0])?.line).toBe(lineOf(source, 'throws'))
  })

  test('that nobody handles is shown at its own line', async () => {
    const { stderr, cwd } = await record(expressApp(`app.use(() => { sleep(1).then(${FAIL}) })`))
    const beforeStack = (text: string) => text.split('\n    at ')[0]
    expect(stderr).toContain('// throws')
    expect(beforeStack(stderr)).toBe(beforeStack((await node(['app.cjs'], { cwd })).stderr))
  })
})

describe.concurrent('printing', () => {
  test('a listener, and a request behind a proxy, are the same', () =>
    expectSameOutput(
      expressApp(`app.use((req, res) => {
        req.member = 'reader'
        res.on('close', function forget() {})
        console.log(res._events.close, /member: 'reader'/.test(require('node:util').inspect(new Proxy(req, {}))))
        res.end()
      })`),
    ))

  test("with %o shows none of the recorder's state", async () => {
    const { stdout } = await record(
      expressApp(`app.use((req, res) => {
        req.member = res.locals.member = 'reader'
        console.log('%o %o %o %o', req, res.locals, app.locals, setImmediate(() => {}))
        res.end()
      })`),
    )
    expect(stdout).toContain("member: 'reader'")
    expect(stdout).not.toMatch(/Holder|LiveTrace|LiveSpan|Watched/)
  })
})
