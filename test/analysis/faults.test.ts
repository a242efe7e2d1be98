import { expect, test } from 'vitest'
import { type Expected, expectFinding } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'
import { record } from '../support/record.ts'

const AUTH = `function auth(req, res, next) { req.user = { name: 'n' }; next() }`
const SESSION = `require('express-session')({ secret: 's', resave: false, saveUninitialized: false })`
const JSON_POST = `[['/', { json: { title: 't' } }]]`
const FORM_POST = `[['/', { method: 'POST', body: new URLSearchParams({ title: 't' }) }]]`
const VIEWS = `app.set('view', function (text) { return { path: text, render: (locals, done) => done(null, require('ejs').render(text, locals)) } })`

const FAULTS: Record<string, [Expected, body: string, visits?: string, express?: string]> = {
  'a library whose error does not say what it lacked': [
    'error ordering req.cookies',
    `app.use(require('csurf')({ cookie: true }))
    app.use(require('cookie-parser')()) // blame`,
  ],
  "a well-known package behind the app's own factory": [
    ['error ordering req.file', /Move avatarUpload/],
    `const upload = require('multer')(), avatarUpload = () => upload.single('avatar')
    app.post('/', (req, res) => res.json(req.file.size), avatarUpload(), (req, res) => res.end()) // blame`,
    `[['/', { method: 'POST', body: new FormData() }]]`,
  ],
  'a route with neither of two writers, one of them optional': [
    ['error out-of-scope req.user', /Mount auth /],
    `${AUTH}
    const maybe = (req, res, next) => { if (req.query.as) req.user = {}; next() }
    app.get('/feed', maybe, (req, res) => res.json(req.user))
    app.get('/me', auth, (req, res) => res.json(req.user))
    app.get('/', (req, res) => res.json(req.user.name)) // blame`,
    `['/feed', '/']`,
  ],
  'a writer that never ran, behind a factory, a wrapper and a private method': [
    'error ordering req.tenant',
    `const wrap = (fn) => (...args) => fn(...args).catch(args[2])
    class Tenancy {
      #assign(request) { request.tenant = {} } // blame
      handler() { return wrap(async (req, res, next) => { this.#assign(req); next() }) }
    }
    app.get('/', (req, res) => res.send(req.tenant.id))
    app.use(new Tenancy().handler())`,
  ],
  'a writer that never ran, whose key is an option, in one branch of a spread': [
    ['error ordering req.user', /Move expressjwt/],
    `const { expressjwt } = require('express-jwt'), isOpen = false
    app.get('/', (req, res) => res.send(req.user.sub))
    app.use('/', ...(isOpen ? [] : [expressjwt({ secret: 's', algorithms: ['HS256'], requestProperty: 'user' })])) // blame`,
  ],
  'a parser whose body an earlier one has consumed': [
    ['error skipped req.rawBody', /had consumed the body/],
    `app.use(express.json())
    app.post('/', express.json({ verify(req, res, raw) { req.rawBody = raw } }), // blame
      (req, res) => res.json(req.rawBody.length))`,
    JSON_POST,
  ],
  'a crash that a catch turns into a 401': [
    ['error missing req.cookies', /cookie-parser/],
    `app.use((req, res) => {
      try {
        const cookies = req.cookies // blame
        res.send(cookies.token)
      } catch { res.sendStatus(401) }
    })`,
  ],
  'a crash on what an accessor returned': [
    ['error out-of-scope req.user', /another method of this route/],
    `${AUTH}
    const viewerOf = (req) => req.user // blame
    const show = (req, res) => {
      const viewer = viewerOf(req)
      res.send(viewer.name)
    }
    app.route('/').post(auth, show).get(show)`,
  ],
  'a schema that is given no body': [
    'error missing req.body',
    `app.use((req, res) => res.json(require('zod').object({}).parse(req.body))) // blame`,
    JSON_POST,
  ],
  'one object on an instance, stored by one branch': [
    'warning leak req.scope',
    `class Scopes {
      blank = { user: null }
      open = (req, res, next) => {
        req.scope = req.query.fresh ? { user: null } : this.blank // blame
        if (req.query.as) req.scope.user = req.query.as
        next()
      }
    }
    app.use(new Scopes().open, (req, res) => res.json(req.scope))`,
    `['/?as=buyer', '/']`,
  ],
  'a fixed user, replaced by the one in the path': [
    'warning overwrite req.user',
    `${AUTH}
    app.use(auth)
    app.param('name', (req, res, next, name) => { req.user = { name }; next() }) // blame
    app.get('/:name', (req, res) => res.json(req.user))`,
    `['/cook']`,
  ],
  'a viewer on app.locals': [
    ['warning leak app.locals.viewer', /res\.locals\.viewer instead/],
    `app.use((req, res, next) => {
      if (req.query.as) app.locals.viewer = req.query.as // blame
      next()
    })
    app.use((req, res) => res.json(app.locals.viewer))`,
    `['/?as=buyer', '/']`,
  ],
  'one default object, changed after it is stored': [
    'warning leak req.prefs',
    `const defaults = { locale: 'en' }
    app.use((req, res, next) => {
      req.prefs = defaults // blame
      if (req.query.lang) req.prefs.locale = req.query.lang
      next()
    })
    app.use((req, res) => res.json(req.prefs))`,
    `['/?lang=fi', '/']`,
  ],
  'one default object, merged into': [
    'warning leak req.prefs',
    `const defaults = { locale: 'en' }
    app.use((req, res, next) => {
      req.prefs = Object.assign(defaults, req.query) // blame
      next()
    })
    app.use((req, res) => res.json(req.prefs))`,
    `['/', '/?locale=fi', '/']`,
  ],
  'one object as every res.locals': [
    'warning leak res.locals.user',
    `const shared = { site: 'Shop' }
    app.use((req, res, next) => { res.locals = shared; next() })
    app.use((req, res, next) => {
      if (req.query.as) res.locals.user = req.query.as // blame
      next()
    })
    app.use((req, res) => res.json([res.locals.site, res.locals.user]))`,
    `['/?as=buyer', '/']`,
  ],
  'two tokens of one name': [
    ['error duplicate-key user', /that code ran twice/],
    `const { key, TypeMap } = require('typemap-devtools')
    const load = () => key('user') // blame
    app.use((req, res, next) => { req.map = new TypeMap().set(load(), 1); next() })
    app.use((req, res) => res.json(req.map.require(load())))`,
  ],
  'a lookup that is not awaited, with a placeholder': [
    'error race req.user',
    `app.use((req, res, next) => {
      req.user = null
      sleep(5).then(() => { req.user = { name: 'n' } }) // blame
      next()
    })
    app.use((req, res) => req.user ? res.end() : res.sendStatus(401))`,
    `async (call) => { await call('/'); await sleep(30) }`,
  ],
  'a body that is collected after handing on': [
    'warning race req.raw',
    `app.use((req, res, next) => {
      req.resume().on('end', () => { req.raw = 'text' }) // blame
      next()
    })
    app.use((req, res) => res.json({ raw: req.raw }))`,
    `async (call) => { await call('/', { json: {} }); await sleep(30) }`,
  ],
  'a deleted user': [
    ['error removed req.user', /after scrub removed it/],
    `${AUTH}
    function scrub(req, res, next) {
      delete req.user // blame
      next()
    }
    app.use(auth, scrub, (req, res) => res.send(req.user.name))`,
  ],
  'replaced locals': [
    'error removed res.locals.user',
    `app.use((req, res, next) => { res.locals.user = {}; next() })
    app.use((req, res, next) => { res.locals = { title: 't' }; next() }) // blame
    app.use((req, res) => res.send(res.locals.user.name))`,
  ],
  'a destroyed session': [
    'error removed req.session',
    `app.use(${SESSION})
    app.use((req, res, next) => req.session.destroy(next)) // blame
    app.use((req, res) => res.send(req.session.name))`,
  ],
  'a parser below a destructuring handler': [
    ['error ordering req.body', /Move express\.json \(app\.cjs:2\) above POST \/ \(app\.cjs:1\)/],
    `app.post('/', (req, res) => { const { title } = req.body; res.send(title) })
    app.use(express.json()) // blame`,
    JSON_POST,
  ],
  'a guard that refuses before a wrapped writer has run': [
    ['error ordering req.user', /Move loadUser .* before guard/],
    `const asyncHandler = (fn) => (req, res, next) => fn(req, res, next).catch(next)
    const loadUser = async (request, res, next) => { Object.assign(request, { user: {} }); next() }
    const guard = (req, res, next) => (req.user?.admin ? next() : res.sendStatus(403))
    app.get('/', guard, asyncHandler(loadUser), (req, res) => res.end()) // blame`,
  ],
  'a bound method below its reader': [
    'error ordering req.tenant',
    `class Tenants { resolve(req, res, next) { req.tenant = {}; next() } }
    const tenants = new Tenants()
    app.get('/', (req, res) => { const tenant = req.tenant; res.send(tenant.name) })
    app.use(tenants.resolve.bind(tenants)) // blame`,
  ],
  'a copy that is taken too early and does no visible harm': [
    'warning ordering req.user',
    `${AUTH}
    app.use((req, res, next) => { res.locals.user = req.user; next() })
    app.use(auth) // blame
    app.use((req, res) => res.json(res.locals))`,
  ],
  'a copy that is taken too early and breaks a template': [
    'error ordering req.user',
    `${AUTH}; ${VIEWS}
    app.use((req, res, next) => { res.locals.viewer = req.user; next() })
    app.use(auth) // blame
    app.use((req, res) => res.render('<%= viewer.name %>'))`,
  ],
  'knock-on misses': [
    'error ordering req.cookies',
    `app.use((req, res, next) => { if (req.cookies?.id) req.user = {}; next() })
    app.use((req, res, next) => { if (req.user) req.roles = []; next() })
    app.use(require('cookie-parser')()) // blame
    app.use((req, res) => res.json(req.roles.length))`,
    `[['/', { headers: { cookie: 'id=1' } }]]`,
  ],
  'two steps that need each other': [
    ['warning ordering req.user', /No order works/],
    `app.use((req, res, next) => { req.tenant = req.user?.tenant ?? 'main'; next() })
    app.use((req, res, next) => { req.user = { tenant: req.tenant }; next() }) // blame
    app.use((req, res) => res.end())`,
  ],
  'a template variable that a later middleware sets': [
    'error ordering res.locals.title',
    `${VIEWS}
    app.get('/', (req, res) => res.render('<%= title %>'))
    app.use((req, res, next) => { res.locals.title = 't'; next() }) // blame`,
  ],
  'a rejection that crashes Express 4': [
    'error ordering req.user',
    `${AUTH}
    app.get('/', async (req, res) => { await sleep(1); res.send(req.user.name) })
    app.use(auth) // blame`,
    undefined,
    'express4',
  ],
  'a form where only JSON is parsed': [
    ['error skipped req.body', /Mount express\.urlencoded\(\) beside/],
    `app.use(express.json()) // blame
    app.post('/', (req, res) => res.send(req.body.title))`,
    FORM_POST,
  ],
  "a form that gets Express 4's empty body": [
    'error skipped req.body',
    `app.use(express.json()) // blame
    app.post('/', (req, res) => res.send(req.body.title.trim()))`,
    FORM_POST,
    'express4',
  ],
  'an error handler that needs what the error jumped over': [
    ['error skipped req.log', /an error from express\.json jumped over/],
    `app.use(express.json())
    app.use(require('pino-http')({}, { write() {} })) // blame
    app.use((error, req, res, next) => { req.log.warn(error); res.sendStatus(400) })`,
    `[['/', { json: {}, body: '{' }]]`,
  ],
  'a slip of case': [
    'warning wrong-key req.userID',
    `app.use((req, res, next) => { req.userId = 7; next() })
    app.use((req, res) => res.json({ id: req.userID })) // blame`,
  ],
  'req.files after a single upload': [
    ['error wrong-key req.files', /Read req\.file /],
    `const upload = require('multer')()
    app.post('/', upload.single('a'), (req, res) => res.json(req.files.length)) // blame`,
    `(call) => { const body = new FormData(); body.set('a', new Blob(['x'])); return call('/', { method: 'POST', body }) }`,
  ],
  'a writer on one method only, which never ran': [
    ['error out-of-scope req.user', /mounted on POST \/api\/notes only/],
    `${AUTH}
    const notes = express.Router()
    notes.post('/notes', auth, (req, res) => res.end()) // blame
    notes.get('/notes', (req, res) => { try { res.send(req.user.name) } catch { res.sendStatus(500) } })
    app.use('/api', notes)`,
    `['/api/notes']`,
  ],
  'a value that is passed to a helper': [
    'error missing req.account',
    `const greet = (someone) => 'Hello ' + someone.name
    app.use((req, res) => res.send(greet(req.account))) // blame`,
  ],
  'a helper that nothing provides': [
    ['error missing req.flash', /Mount connect-flash/],
    `app.use((req, res) => res.json(req.flash('info'))) // blame`,
  ],
  'a check that throws': [
    'error missing req.db',
    `app.use((req, res, next) => {
      if (!req.db) return next(new Error('No database')) // blame
      res.end()
    })`,
  ],
  'two shapes under one key': [
    ['error type-conflict req.user', /was { name } and is now a string/],
    `${AUTH}
    app.use(auth, (req, res, next) => { req.user = req.path; next() }) // blame
    app.use((req, res) => res.send(req.user.name.trim()))`,
  ],
  'two ids under one key': [
    'warning overwrite req.id',
    `app.use((req, res, next) => { req.id = 'edge' + req.path; next() })
    app.use((req, res, next) => { req.id = require('node:crypto').randomUUID(); next() }) // blame
    app.use((req, res) => res.send(req.id))`,
  ],
}

test.concurrent.for(Object.entries(FAULTS))('finds %s', ([, [expected, body, visits, express]]) =>
  expectFinding(expressApp(body, visits, express), expected),
)

test.concurrent('gives one finding for one cause, whatever the requests and readers', async () => {
  const { findings } = await record(
    expressApp(
      `app.get('/a/:id', (req, res) => res.send(req.session.a))
      app.get('/b', (req, res) => res.send(req.sessionID.length))
      app.use(${SESSION})`,
      `['/a/1', '/a/2', '/b']`,
    ),
  )
  expect(findings).toMatchObject([{ kind: 'ordering', evidence: 'declared', count: 3 }])
})

test.concurrent('notes a value that no request reads', async () => {
  const { notes } = await record(
    expressApp(
      `app.use(require('cookie-parser')(), (req, res, next) => { req.idle = 1; req.rare = 1; next() })
      app.use((req, res) => res.json(req.path === '/rare' && req.rare))`,
      `['/', '/rare']`,
    ),
  )
  expect(notes).toMatchObject([{ kind: 'unused', key: 'req.idle', count: 2 }])
})
