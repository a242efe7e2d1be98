import { describe, expect, test } from 'vitest'
import { fastifyApp } from '../support/apps.ts'
import { type Expected, expectFinding, expectQuiet } from '../support/cases.ts'
import { expectSameOutput, record } from '../support/record.ts'

test('shows every phase, plugins, middie and decorators', async () => {
  const { requests, stdout } = await record(
    fastifyApp(
      `
      app.decorateRequest('member', null).decorateReply('theme', 'light')
      app.addHook('onResponse', async function log(request) { request.member })
      app.addHook('onSend', function sign(request, reply, payload, done) { done(null, payload + reply.theme) })
      app.addHook('preSerialization', async function wrap(request, reply, payload) { return [payload] })
      app.register(require('@fastify/middie')).after(() => {
        app.use(function legacy(req, res, next) { req.via = 'middie'; next() })
      })
      app.register(async function notes(scope) {
        scope.addHook('preValidation', function identify(request, reply, done) { request.member ??= request.raw.via; done() })
        scope.addHook('preParsing', async function unzip() {})
        scope.post('/', { preHandler: [async function check() {}] }, async function save(request) { return request.body })
      }, { prefix: '/notes' })`,
      `[['/notes', { json: { a: 1 } }]]`,
    ),
  )
  expect(stdout).toBe('200 [{"a":1}]light\n')
  expect(requests[0].steps).toEqual([
    'POST /notes: answer',
    '  @fastify/middie: next',
    '    @fastify/middie: next',
    '      legacy: next',
    '  notes: next',
    '    unzip: next',
    '  the body parser: next',
    '  notes: next',
    '    identify: next',
    '  check: next',
    '  save: answer',
    '  wrap: next',
    '  sign: next',
    '  log: next',
  ])
  expect(requests[0].flow.filter((line) => !line.startsWith('@fastify'))).toEqual([
    'legacy insert request.raw.via',
    'the body parser insert request.body',
    'identify miss request.member',
    'identify get request.raw.via',
    'identify insert request.member',
    'save get request.body',
    'sign default reply.theme out',
    'log get request.member out',
  ])
})

test("a route's own error handler is a step, and so is the app's after it", async () => {
  const { requests, stdout } = await record(
    fastifyApp(
      `app.setErrorHandler(function apologise(error, request, reply) { reply.code(400).send(request.reason) })
      app.get('/', { errorHandler: function explain(error, request) { request.reason = error.message; throw error } },
        async function show() { throw new Error('closed') })`,
      `['/', '/']`,
    ),
  )
  expect(stdout).toBe('400 closed\n400 closed\n')
  expect(requests[1].steps.slice(-3)).toEqual(['  show: error', '  explain: error', '  apologise: answer'])
  expect(requests[1].flow).toEqual(['explain insert request.reason', 'apologise get request.reason'])
})

test("a decorator in the place of an outer scope's function is watched in every request", async () => {
  const { requests } = await record(
    fastifyApp(
      `app.decorateRequest('user', function user() {})
      app.register(async (scope) => {
        scope.decorateRequest('user', null).get('/', async function show(request) { return String(request.user) })
      })`,
      `['/', '/']`,
    ),
  )
  expect(requests.map(({ flow }) => flow)).toEqual(Array(2).fill(['show miss request.user']))
})

test('plugins load as they do unrecorded, whatever their form', async () => {
  const source = fastifyApp(`
    app.register(Promise.resolve({ default: async function late(scope) { console.log(scope.pluginName) } }))
    app.register((scope, options, done) => { console.log(scope.pluginName, options); done() }, { a: 1 })
    app.register(fp(async function named() {}, { name: 'named' }))
    app.register(fp(async () => console.log(app.hasPlugin('named')), { dependencies: ['named'] }))`)
  const [recorded, plain] = await Promise.all([record(source), record(source, { env: { NODE_OPTIONS: '' } })])
  expect(recorded.stdout).toBe(plain.stdout)
})

describe('faults', () => {
  const cases: [string, Expected, string, string?][] = [
    ...["addHook('preHandler', show).get('/', () => '')", "get('/', show)"].map(
      (mount): [string, Expected, string] => [
        `a write that lands while the next step is still waiting, in ${mount}`,
        'warning race request.user',
        `app.decorateRequest('user', null).addHook('preHandler', function load(request, reply, done) {
        sleep(5).then(() => { request.user = {} }) // blame
        done()
      })
      async function show(request) { const { user } = request; await sleep(50); return String(user) }
      app.${mount}`,
      ],
    ),
    [
      'a decorator that is fetched by name, and set by a method of the request',
      'error ordering request.tenant',
      `app.decorateRequest('tenant', null)
      app.decorateRequest('loadTenant', function () { this.setDecorator('tenant', {}) }) // blame
      app.addHook('onRequest', async (request) => { request.getDecorator('tenant').id })
      app.addHook('preHandler', async (request) => request.loadTenant())
      app.get('/', async () => 'ok')`,
    ],
    [
      'a reader in an earlier phase',
      ['error ordering request.member', /every onRequest hook runs before any preHandler hook/],
      `app.decorateRequest('member', null)
      app.addHook('preHandler', async function identify(request) { request.member = { id: 1 } }) // blame
      app.addHook('onRequest', async function limit(request) { request.member.id })
      app.get('/', () => 'in')`,
    ],
    [
      'the body read before it is parsed',
      ['error ordering request.body', /at preValidation or preHandler/],
      `app.addHook('onRequest', async function csrf(request, reply) { // blame
        if (request.body?.token !== 't') return reply.code(403).send()
      })
      app.post('/', () => 'in')`,
      `[['/', { json: { token: 't' } }]]`,
    ],
    [
      'plugins in the wrong order',
      ['error ordering request.member', /Move the auth plugin .* above the quota plugin/],
      `const quota = fp(async (scope) => { scope.addHook('onRequest', async ({ member }) => { member.id }) })
      const auth = fp(async (scope) => { scope.addHook('onRequest', async (request) => { request.member = { id: 1 } }) })
      app.register(quota)
      app.register(auth) // blame
      app.get('/', () => 'in')`,
    ],
    [
      "a sibling plugin's decorator",
      ['error out-of-scope reply.page', /encapsulated in the views plugin/],
      `app.register(async function views(scope) { scope.decorateReply('page', function (name) { this.send(name) }) }) // blame
      app.register(async (scope) => { scope.get('/', (request, reply) => { reply.page('home') }) })`,
    ],
    [
      'a placeholder that nothing fills',
      'error missing request.member',
      `app.decorateRequest('member', null)
      app.setErrorHandler((error, request, reply) => reply.code(500).send('sorry'))
      app.route({ method: 'GET', url: '/', handler: async (request) => request.member.id }) // blame`,
    ],
    [
      'a route without the hook that verifies the token',
      'error out-of-scope request.user',
      `app.register(require('@fastify/jwt'), { secret: 's' })
      const authenticate = async (request) => { await request.jwtVerify() }
      app.get('/me', { onRequest: authenticate }, async (request) => request.user.sub) // blame
      app.get('/', async (request) => request.user.sub)`,
    ],
    [
      "middie's value on the raw request",
      ['error wrong-key request.cookies', /request.raw.cookies/],
      `app.register(require('@fastify/middie')).after(() => { app.use(require('cookie-parser')()) })
      app.get('/', async (request) => request.cookies.theme) // blame`,
    ],
    [
      'a callback hook that calls done too soon',
      ['error race request.member', /done\(\)/],
      `app.addHook('preHandler', (request, reply, done) => {
        setTimeout(() => { request.member = { id: 1 } }, 3) // blame
        done()
      })
      app.get('/', async (request) => request.member.id)`,
      `async (call) => { await call('/'); await sleep(30) }`,
    ],
    [
      'a getter decorator that gives all requests one object',
      'warning leak request.viewer',
      `const viewer = {}
      app.decorateRequest('viewer', { getter: () => viewer })
      app.addHook('onRequest', async (request) => { if (request.query.as) request.viewer.name = request.query.as }) // blame
      app.get('/', async (request) => String(request.viewer.name))`,
      `['/?as=a', '/']`,
    ],
    [
      'an onSend hook that needs what a refusal jumped over',
      'error skipped request.timer',
      `app.addHook('onRequest', async (request, reply) => reply.code(401).send())
      app.addHook('preHandler', async (request) => { request.timer = { at: 1 } })
      app.addHook('onSend', async (request) => { request.timer.at }) // blame
      app.get('/', () => 'in')`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, expected, body, visits) =>
    expectFinding(fastifyApp(body, visits), expected),
  )
})

describe('healthy', () => {
  const cases: [string, string, string?][] = [
    [
      'schemas, refusals, bad JSON, HEAD and a custom 404',
      `app.decorateRequest('member', null).decorateRequest('isAdmin', false)
      app.addHook('onRequest', async (request) => { request.log.info({ url: request.url }) })
      app.addHook('onRequest', async (request) => { if (request.query.as) request.member = { id: 1 } })
      app.addHook('onError', async (request) => { request.member?.id })
      app.setNotFoundHandler((request, reply) => reply.code(404).send(request.member?.id ?? 'lost'))
      const requireMember = async (request, reply) => { if (!request.member) return reply.code(401).send() }
      app.post('/', { preValidation: requireMember, schema: { body: { type: 'object', required: ['a'] } } }, async (request) => [request.body.a, request.isAdmin])
      app.get('/old', (request, reply) => reply.callNotFound())`,
      `[['/', { json: {} }], ['/?as=a', { json: {} }], ['/?as=a', { method: 'POST' }], ['/?as=a', { json: { a: 1 } }],
        ['/', { method: 'POST', body: '{', headers: { 'content-type': 'application/json' } }], '/old', ['/old', { method: 'HEAD' }], '/nowhere']`,
    ],
    [
      'two scopes that each give one key its own meaning',
      `for (const [prefix, member] of [['/a', 'name'], ['/b', { id: 1 }]]) app.register(async (scope) => {
        scope.decorateRequest('member', null)
        scope.addHook('onRequest', async (request) => { request.member = member })
        scope.get('/', async (request) => [request.member])
      }, { prefix })`,
      `['/a', '/b', '/b/']`,
    ],
  ]
  test.concurrent.each(cases)('%s', (_name, body, visits) => expectQuiet(fastifyApp(body, visits)))
})

test.for([
  ['a decorator', 'request.user = 1', 'delete request.user', 'request.user'],
  [
    'a key and adds another',
    'request.user = 1',
    'delete request.user; request.validationError = 1',
    'request.user',
  ],
  ['what it has just added', '', 'request.extra = 1; delete request.extra', 'request.extra'],
  ['a symbol', 'request[mark] = 1', 'delete request[mark]', 'request[mark]'],
  [
    'a hidden property',
    `Object.defineProperty(request, 'hidden', { value: 1, writable: true, configurable: true })`,
    'delete request.hidden',
    'request.hidden',
  ],
])('a hook that deletes %s is the one that removed it', async ([, write, remove, key]) => {
  const { requests } = await record(
    fastifyApp(
      `const mark = Symbol('mark')
      app.decorateRequest('user', null)
      app.addHook('onRequest', async function write(request) { ${write} })
      app.addHook('onRequest', async function idle() {})
      app.addHook('onRequest', async function remove(request) { ${remove} })
      app.addHook('onRequest', async function after() {})
      app.get('/', async () => '')`,
      `['/', '/']`,
    ),
  )
  const removals = requests.map(({ flow }) => flow.filter((line) => line.includes(' remove ')))
  expect(removals).toEqual(Array(2).fill([`remove remove ${key}`]))
})

test('callNotFound() goes on in the not-found handler, before any request has matched no route', async () => {
  const { requests } = await expectSameOutput(
    fastifyApp(`app.setNotFoundHandler(function missing(request, reply) { reply.code(404).send(request.user ?? '') })
    app.addHook('onResponse', async function audit(request) { request.user })
    app.get('/', function item(request, reply) { reply.callNotFound() })`),
  )
  expect(requests[0].flow).toEqual(['missing miss request.user', 'audit miss request.user out'])
})
