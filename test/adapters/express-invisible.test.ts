import { describe, expect, test } from 'vitest'
import { EXPRESS_VERSIONS, expressApp } from '../support/express.ts'
import { node } from '../support/project.ts'
import { record } from '../support/record.ts'

const PROBES = {
  'key order, spread and JSON': `
    it.b = 1; it.a = 2; delete it.b; it.b = 3
    log(Object.keys(it).slice(-2), { ...it }.a, 'a' in it, 'z' in it, Object.hasOwn(it, 'a'), JSON.stringify(it, ['a', 'b']))`,
  'console.log': `
    it.user = { name: 'n' }; it.self = it
    log(inspect(it).match(/user: .*|self: .*|Getter.*/g), inspect(it, { depth: -1 }))`,
  descriptors: `
    it.a = 1
    Object.defineProperty(it, 'a', { enumerable: false })
    Object.defineProperties(it, { b: { value: 2 }, c: { get: () => 3, configurable: true } })
    it.a = 4
    log(Object.getOwnPropertyDescriptor(it, 'a'), Reflect.getOwnPropertyDescriptor(it, 'b'), Object.getOwnPropertyDescriptors(it).c)`,
  'read-only properties': `
    Object.defineProperty(it, 'a', { value: 1, configurable: true })
    Object.defineProperty(it, 'b', { get: () => 1, configurable: true })
    log(Reflect.set(it, 'a', 2), Reflect.set(it, 'b', 2), it.a, it.b)`,
  'a getter that replaces itself': `
    let runs = 0
    Object.defineProperty(it, 'a', { configurable: true, get() { Object.defineProperty(this, 'a', { value: ++runs }); return runs } })
    log(runs, it.a, it.a, runs)`,
  'derived objects and proxies': `
    it.a = 1
    const child = Object.create(it); child.a = 2; child.b = 3
    new Proxy(it, {}).a = 5
    log(it.a, it.b, child.a, Object.keys(child))`,
}

describe.concurrent.each(EXPRESS_VERSIONS)('%s behaves the same while recorded', (express) => {
  async function expectSameOutput(body: string) {
    const handler = `app.use((req, res, next) => { ${body}\n res.end() })`
    const recorded = await record(
      expressApp(
        `const { inspect } = require('node:util'), { log } = console\n${handler}`,
        undefined,
        express,
      ),
    )
    const plain = await node(['app.cjs'], { cwd: recorded.cwd })
    expect(plain.stdout).toMatch(/\n200 \n$/)
    expect(recorded.stdout).toBe(plain.stdout)
    expect(recorded.requests).toHaveLength(1)
  }

  test.for(Object.entries(PROBES))('%s', ([, probe]) =>
    expectSameOutput(`for (const it of [req, res, res.locals, app.locals]) { ${probe} }`),
  )

  test('identity and prototypes', () =>
    expectSameOutput(`
      const http = require('node:http')
      Object.defineProperty(app.request, 'loud', { set(value) { this.quiet = value } })
      req.loud = 1
      log(req.next === next, req.res === res, res.locals === res.locals, req instanceof http.IncomingMessage, req.quiet, Object.hasOwn(req, 'loud'))`))

  test('cloned and frozen locals', () =>
    expectSameOutput(`
      res.locals.a = { b: 1 }
      log(structuredClone(res.locals), Object.isFrozen(Object.freeze(res.locals)), Reflect.set(res.locals, 'a', 2), res.locals)`))

  test("a listener's own inspect method runs only when it is printed", () =>
    expectSameOutput(`
      const listener = Object.assign(() => {}, { [inspect.custom]: () => (log('inspected'), 'mine') })
      res.on('close', listener).once('close', listener).off('close', listener)
      log(res.rawListeners('close').at(-1))
      res.off('close', listener).once('close', function named() {})
      log(res.rawListeners('close').at(-1))`))

  test('listeners', () =>
    expectSameOutput(`
      const listener = () => log('heard')
      const before = res.listenerCount('close')
      res.on('close', listener).once('close', listener)
      log(before, res.listeners('close').filter((each) => each === listener).length)
      res.off('close', listener).off('close', listener)
      req.once('end', listener).emit('end')
      log(res.listenerCount('close'), req.listeners('end').includes(listener))`))

  test('the mounted functions', () =>
    expectSameOutput(`
      const router = express.Router().param('id', function load(req, res, next, id) {}).use(log)
      log(router.stack[0].handle === log, router.params.id[0].name, router.params.id[0].length, app.use.name, app.use.length)`))

  test('values that resist a snapshot', () =>
    expectSameOutput(`
      const trap = () => { log('the recorder ran this'); throw new Error() }
      const { proxy, revoke } = Proxy.revocable({}, {}); revoke()
      const cycle = { big: 10n ** 30n, huge: Buffer.alloc(50e6), get lazy() { trap() }, toJSON: trap, revoked: proxy }
      cycle.self = cycle
      req.values = cycle; req.revoked = proxy; req.trapped = new Proxy({}, { get: trap, ownKeys: trap, getPrototypeOf: trap })
      req.heir = Object.create(req.trapped)
      log(req.values === cycle)`))
})
