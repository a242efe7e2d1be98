import { test } from 'vitest'
import { expectQuiet } from '../support/cases.ts'
import { expressApp } from '../support/express.ts'

const MAYBE_AUTH = `app.use((req, res, next) => { if (req.query.as) req.user = { name: req.query.as }; next() })`
const BOTH = `['/', '/?as=cook', '/']`

const HEALTHY: Record<string, [body: string, visits?: string, express?: string]> = {
  'stand-ins and app-wide settings that narrower steps replace': [
    `app.use((req, res, next) => { req.role = 'guest'; req.member = false; req.format = 'html'; next() })
    app.use('/api', (req, res, next) => { req.role = 'client'; req.member = { id: 1 }; req.format = 'json'; next() })
    app.use((req, res) => res.json([req.role, req.member, req.format]))`,
    `['/', '/api']`,
  ],
  'a flag that a timer raises': [
    `app.use((req, res, next) => { setTimeout(() => { req.timedout = true }, 1); next() })
    app.use((req, res, next) => { if (!req.timedout) next() })
    app.use((req, res) => sleep(20).then(() => res.json(req.timedout)))`,
  ],
  'errors of its own beside a harmless miss': [
    `${MAYBE_AUTH}
    app.get('/', (req, res) => { try { res.json(req.user.name) } catch { res.sendStatus(401) } })
    app.get('/own', (req) => { const user = req.user; if (!req.query.n) throw new Error('n is required'); return user })
    app.get('/row', (req, res) => { const find = () => null, user = find(req.user); res.json(user.name) })
    app.get('/down', async (req, res) => { const user = req.user; await Promise.reject(new Error('down')); res.json(user.name) })`,
    `['/', '/own', '/row', '/down']`,
  ],
  'create-if-absent, twice': [
    `const withId = () => (req, res, next) => { req.id ??= Math.random(); next() }
    app.use(withId(), withId(), (req, res) => res.json(req.id))`,
  ],
  'a section that sets its own title through the same factory or helper': [
    `const titled = (title) => (req, res, next) => { res.locals.title = title + req.url; next() }
    const setMenu = (req, menu) => { req.menu = menu + req.url }
    app.use(titled('Shop'), (req, res, next) => { setMenu(req, 'main'); next() })
    app.use(titled('Admin'), (req, res, next) => { setMenu(req, 'admin'); next() })
    app.use((req, res) => res.json([res.locals.title, req.menu]))`,
  ],
  'anonymous visitors': [
    `${MAYBE_AUTH}
    app.use((req, res, next) => (req.user ? next() : res.redirect('/login')))
    app.use((req, res, next) => { req.user = { ...req.user, seen: true }; next() }, (req, res) => res.end())`,
    BOTH,
  ],
  'a refusal that is thrown': [
    `${MAYBE_AUTH}
    class Denied extends Error {}
    app.use((req, res) => { if (!req.user) throw new Denied('Sign in'); res.end() })
    app.use((error, req, res, next) => res.sendStatus(401))`,
    BOTH,
  ],
  'fallback chains': [
    `app.use((req, res, next) => { req.auth = { name: 'n' }; next() })
    app.use((req, res) => res.json((req.user ?? req.auth).name + (req.metrics?.count ?? 0)))`,
  ],
  'a logger that misses at the start and hits at the end': [
    `app.use((req, res, next) => {
      const describe = () => req.user?.name
      describe()
      res.on('finish', describe)
      next()
    })
    ${MAYBE_AUTH}
    app.use((req, res) => res.end())`,
    BOTH,
  ],
  'a step that fails for a reason of its own after a harmless miss': [
    `${MAYBE_AUTH}
    app.get('/lookup', (req, res) => {
      const viewer = req.user
      const order = [][0]
      res.json([order.total, viewer])
    })
    app.get('/throw', (req, res) => { if (req.cached) return res.end(); console.log(req.user?.name); throw new Error('Disk is missing') })
    app.get('/answer', (req, res) => res.status(503).json({ user: req.user, tries: req.tries || 0 }))`,
    `['/lookup', '/throw', '/answer']`,
  ],
  'placeholders and defaults': [
    `app.use((req, res, next) => { req.user = null; req.extras = {}; req.locale = 'en'; res.locals.title = 'Shop'; next() })
    app.use((req, res, next) => { req.user = {}; req.extras = { a: 1 }; req.locale = req.path; res.locals.title = 'Cart'; next() })
    app.use((req, res) => res.json([req.user, req.extras, req.locale, res.locals]))`,
  ],
  'stacked parsers on Express 4': [
    `app.use(express.json(), express.urlencoded({ extended: false }), express.text(), (req, res) => res.json(req.body))`,
    `[['/', { json: { a: 1 } }], ['/', { method: 'POST', body: new URLSearchParams({ a: 1 }) }], ['/', { method: 'POST', body: 'a' }], '/']`,
    'express4',
  ],
  'a token check ahead of an upload route, refusing a bad token': [
    `app.use(express.urlencoded(), (req, res, next) => (req.body?.token ? next() : res.sendStatus(403)))
    app.post('/', require('multer')().none(), (req, res) => res.end())`,
    `[['/', { method: 'POST' }], ['/', { method: 'POST', body: new URLSearchParams({ a: 1 }) }]]`,
  ],
  'a login handler that writes what a global step has read': [
    `app.use((req, res, next) => { res.locals.user = req.user; next() })
    app.get('/login', (req, res) => { req.user = { name: 'n' }; res.json(req.user) })`,
    `['/login']`,
  ],
  'a gate that looks at a flag which a later step lowers': [
    `app.use('/feed', (req, res) => (res.locals.isApi ? res.status(404).json({}) : res.sendStatus(404)))
    app.use((req, res, next) => { res.locals.isApi = false; next() }, (req, res) => res.json(res.locals.isApi))`,
    `['/feed', '/']`,
  ],
  'a gate ahead of a handler that hands on when it finds nothing': [
    `const gate = (req, res, next) => (req.query.key ? next() : res.status(401).json(res.locals.page))
    app.get('/:name', gate, (req, res, next) => {
      if (req.params.name !== 'home') return next()
      res.locals.page = { title: req.params.name }
      res.json(res.locals.page)
    })`,
    `['/home?key=1', '/lost?key=1', '/home']`,
  ],
  'one pool, cache and counter for all requests': [
    `const [pool, cache, usage] = [{ query() {} }, {}, { hits: 0 }]
    app.locals.served = 0
    app.use((req, res, next) => {
      Object.assign(req, { pool, pages: cache, usage })
      req.pages[req.path] = req.url
      req.usage.hits++
      req.pool.client ??= {}
      app.locals.served++
      app.locals.menu ??= [req.path]
      next()
    })
    app.use((req, res) => res.json([req.pool, req.pages, req.usage, app.locals.served, app.locals.menu]))`,
    `['/a', '/b', '/c']`,
  ],
  'a home-made session store': [
    `const sessions = { one: {} }
    app.use((req, res, next) => { req.session = sessions[req.query.id]; req.session.page = req.path; next() })
    app.use((req, res) => res.json(req.session))`,
    `['/a?id=one', '/b?id=one', '/c?id=one']`,
  ],
  'a switch that an admin route flips': [
    `app.get('/close', (req, res) => { app.locals.notice = req.query.text; res.end() })
    app.use((req, res) => res.json(app.locals.notice))`,
    `['/', '/close?text=soon', '/']`,
  ],
  'session before cookie-parser, with login and logout': [
    `const passport = require('passport')
    passport.serializeUser((user, done) => done(null, user)); passport.deserializeUser((user, done) => done(null, user))
    app.use(require('express-session')({ secret: 's', resave: false, saveUninitialized: false }))
    app.use(require('cookie-parser')(), passport.initialize(), passport.session())
    app.get('/in', (req, res, next) => req.login({ name: req.url }, next), (req, res) => res.end())
    app.get('/out', (req, res) => req.logout(() => res.json(req.isAuthenticated())))`,
    `['/in', '/in?again', '/out', '/out']`,
  ],
  'background work that nobody waits for': [
    `app.use((req, res, next) => { sleep(1).then(() => { req.country = 'fi' }); res.on('close', () => req.country); next() })
    app.use((req, res) => res.end())`,
    `async (call) => { await call('/'); await sleep(20) }`,
  ],
}

test.concurrent.for(Object.entries(HEALTHY))('is quiet on %s', ([, [body, visits, express]]) =>
  expectQuiet(expressApp(body, visits, express)),
)
