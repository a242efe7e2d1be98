import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { node, project, ROOT } from '../support/project.ts'
import { lineOf, record } from '../support/record.ts'

const bin = (path: string) => join(ROOT, 'node_modules', path)
const summaries = ({ findings }: Awaited<ReturnType<typeof record>>) =>
  findings.map(({ kind, key, sites: [{ file, line }] }) => `${kind} ${key} ${file}:${line}`)

describe('lines point at the TypeScript source', () => {
  const source = `
    import { Hono } from 'hono'

    interface Variables {
      member: { name: string }
    }

    const app = new Hono<{ Variables: Variables }>().onError((_error, c) => c.body(null, 500))
    app.get('/', (c) => c.text((c.var.member as Variables['member']).name))
    app.use(async function loadMember(c, next): Promise<void> { // blame
      c.set('member', { name: 'reader' })
      await next()
    })
    void app.request('/')`
  const expected = (file: string) => [`ordering c.var.member ${file}:${lineOf(source, 'blame')}`]

  test.each(['app.mts', 'app.ts'])('under tsx, in %s', async (file) => {
    expect(
      summaries(
        await record({ [file]: source, 'package.json': '{}' }, { args: [bin('tsx/dist/cli.mjs'), file] }),
      ),
    ).toEqual(expected(file))
  })

  test('compiled with source maps', async () => {
    const compilerOptions = { module: 'nodenext', sourceMap: true, outDir: 'out', skipLibCheck: true }
    const cwd = project({ 'app.mts': source, 'tsconfig.json': JSON.stringify({ compilerOptions }) })
    await node([bin('typescript/bin/tsc')], { cwd })
    expect(summaries(await record({}, { cwd, args: ['out/app.mjs'] }))).toEqual(expected('app.mts'))
  })
})

describe('tests that make requests', () => {
  /** Each reads `member` before its writer, and is asked in the way that its users' tests ask. */
  const apps = (watch = (_entry: string, app: string) => app) => `
    const site = ${watch('express', 'express()')}
    site.get('/', (req, res) => res.send(req.member.name))
    site.use((req, res, next) => { req.member = {}; next() }) // express
    const koa = ${watch('koa', 'new Koa()')}
    koa.silent = true
    koa.use((ctx) => { ctx.body = ctx.state.member.name })
    koa.use((ctx, next) => { ctx.state.member = {}; return next() }) // koa
    const hono = ${watch('hono', 'new Hono()')}.onError((error, c) => c.body(null, 500))
    hono.get('/', (c) => c.text(c.get('member').name))
    hono.use((c, next) => { c.set('member', {}); return next() }) // hono
    const fastify = Fastify()
    fastify.addHook('onRequest', async (request) => { request.member.name })
    fastify.addHook('onRequest', async (request) => { request.member = {} }) // fastify
    fastify.get('/', () => '')
    test('each fails', async () => {
      await supertest(site).get('/').expect(500)
      await supertest(koa.callback()).get('/').expect(500)
      await hono.request('/')
      await (process.env.JEST_WORKER_ID ? supertest((await fastify.ready()).server).get('/') : fastify.inject('/'))
    })`
  const BINDINGS = {
    express: 'express',
    koa: 'Koa',
    hono: '{ Hono }',
    fastify: 'Fastify',
    supertest: 'supertest',
  }
  const imports = Object.entries(BINDINGS)
    .map(([from, names]) => `import ${names} from '${from}';`)
    .join('')
  const requires = Object.entries(BINDINGS)
    .map(([from, names]) => `const ${names} = require('${from}');`)
    .join('')

  async function expectAll(
    file: string,
    source: string,
    args: string[],
    config: Record<string, string> = {},
  ) {
    const recording = await record({ [file]: source, ...config }, { args })
    expect(recording.code, recording.stdout + recording.stderr).toBe(0)
    expect(recording.requests.map(({ trace }) => trace.status)).toEqual([500, 500, 500, 500])
    const labels = { hono: 'c.var', koa: 'ctx.state', express: 'req', fastify: 'request' }
    expect(summaries(recording).sort()).toEqual(
      Object.entries(labels).map(
        ([mark, carrier]) => `ordering ${carrier}.member ${file}:${lineOf(source, mark)}`,
      ),
    )
  }

  test('node:test', () =>
    expectAll('app.test.mjs', `import test from 'node:test';${imports}${apps()}`, ['--test']))

  test.each(['forks', 'threads'])('Vitest with %s', (pool) =>
    expectAll(
      'app.test.ts',
      `import { test } from 'vitest';${imports}${apps()}`,
      [bin('vitest/vitest.mjs'), 'run', '--pool', pool],
      {
        'vitest.config.mjs': 'export default {}',
      },
    ),
  )

  test('Jest, with the one line', () => {
    const watch = (entry: string, app: string) =>
      `require('../../../dist/instrument/${entry}.cjs').instrument(${app})`
    return expectAll('app.test.js', requires + apps(watch), [bin('jest/bin/jest.js'), '--no-cache'], {
      'package.json': '{}',
    })
  })
})
