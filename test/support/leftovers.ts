// Apps that print which of their requests' objects are still alive at the end. They need `--expose-gc`.
import { fastifyApp, honoApp, routerApp } from './apps.ts'
import { type App, FRAMEWORKS, program } from './dialects.ts'
import { expressApp } from './express.ts'

/** `linger` leaves a timer and a promise behind, each of which knows the step that made it. */
const TRACKING = `const tracked = [], track = (object) => (tracked.push(new WeakRef(object)), object), cache = []
  const nothing = () => {}, linger = () => cache.push(setInterval(nothing, 1e6).unref(), Promise.resolve())
  async function printSurvivors() {
    for (let round = 0; round < 3; round++) await sleep(20).then(() => gc())
    console.log('alive:', tracked.filter((ref) => ref.deref()).length, 'of', tracked.length)
  };`

const show: App = {
  keys: ['user'],
  middleware: { load: ({ set }) => `await sleep(1); linger(); ${set('user', 'track({})')}` },
  answer: ({ get }) => get('user'),
}

const hang: App = {
  keys: ['user'],
  middleware: {
    load: ({ get, set }) =>
      `linger(); ${set('user', 'track({})')}; client.abort(); await new Promise(nothing); ${get('user')}`,
  },
  answer: () => '0',
}

const IMPATIENT = `let client; const send = fetch
  fetch = (url, init) => send(url, { ...init, signal: (client = new AbortController()).signal }).catch(() => new Response());`

/** A request that hangs is sent, and let go, within two seconds. */
const AFTER_HANGING = 'setTimeout(printSurvivors, 2200)'

const THRICE = `async (call) => { for (const path of ['/a', '/b', '/c']) await call(path); setTimeout(printSurvivors) }`

/** Each tracks one object in each of three requests. */
export const LEFTOVERS: [name: string, source: string][] = [
  ...FRAMEWORKS.map((dialect): [string, string] => [
    `a value on ${dialect.name}`,
    `${TRACKING}${program(dialect, { show }, { requests: 3 })}\ndone.then(printSurvivors)`,
  ]),
  ...FRAMEWORKS.map((dialect): [string, string] => [
    `a request that hangs for good on ${dialect.name}`,
    `${TRACKING}${IMPATIENT}${program(dialect, { hang }, { requests: 3 })}\ndone.then(() => ${AFTER_HANGING})`,
  ]),
  [
    'a request that wrote to app.locals',
    expressApp(`${TRACKING} app.use((req, res) => { app.locals[track(req).url] = {}; res.end() })`, THRICE),
  ],
  [
    'a request that its error refers to',
    expressApp(`${TRACKING} app.use((req) => { linger(); throw { request: track(req) } })`, THRICE),
  ],
  [
    'what a template was given',
    expressApp(
      `${TRACKING} app.engine('cjs', (file, locals, done) => done(null, '')).set('views', __dirname)
      app.use((req, res) => { linger(); res.locals.user = track({}); res.render('app.cjs') })`,
      THRICE,
    ),
  ],
  ["Hono's response", honoApp(`${TRACKING} app.use(async (c) => (linger(), track(c.text(''))))`, THRICE)],
  [
    "React Router's request",
    routerApp(
      `${TRACKING} const routes = [{ path: '*', loader({ request }) { linger(); track(request) } }]`,
      THRICE,
    ),
  ],
  [
    'the request of a closed WebSocket',
    fastifyApp(
      `${TRACKING} app.register(require('@fastify/websocket')).register(async (scope) =>
        scope.get('/', { websocket: true }, (socket, request) => { linger(); track(request); socket.close() }))`,
      `async (_call, origin) => {
        for (let count = 0; count < 3; count++) await require('node:events').once(new (require('ws'))(origin), 'close')
        setTimeout(printSurvivors)
      }`,
    ),
  ],
  [
    'a request whose response never ends, as under express-ws',
    expressApp(
      `${TRACKING} const { IncomingMessage, ServerResponse } = require('node:http')
      app.use((req) => { linger(); req.user = track(req) })`,
      `async () => {
        for (const url of ['/a', '/b', '/c']) [Object.assign(new IncomingMessage(), { method: 'GET', url })].forEach((req) => app(req, new ServerResponse(req)))
        ${AFTER_HANGING}
      }`,
    ),
  ],
]
