// A healthy site with the usual stack, in which most keys are the libraries' own.
import compression from 'compression'
import flash from 'connect-flash'
import cookieParser from 'cookie-parser'
import express from 'express'
import session from 'express-session'
import morgan from 'morgan'
import multer from 'multer'
import passport from 'passport'
import { Strategy } from 'passport-local'
import pino from 'pino-http'

const nowhere = { write() {} }

passport.use(new Strategy((name, password, done) => done(null, password === 'tea-for-two' && { name })))
passport.serializeUser(({ name }, done) => done(null, name))
passport.deserializeUser((name, done) => done(null, { name, roles: ['author'] }))

function pickTenant(req, _res, next) {
  req.tenant = { id: req.query.tenant ?? 'acme', plan: 'team' }
  next()
}

function pickLocale(req, _res, next) {
  req.locale = req.cookies.locale ?? 'en'
  next()
}

function viewLocals(req, res, next) {
  res.locals.notices = req.flash('info')
  next()
}

function requireLogin(req, res, next) {
  if (req.user) next()
  else res.sendStatus(401)
}

function requireAuthor(req, res, next) {
  if (req.user.roles.includes('author')) next()
  else res.sendStatus(403)
}

function loadPost(req, _res, next) {
  req.post = { id: Number(req.params.id), tenant: req.tenant.id }
  next()
}

function savePost(req, res) {
  req.log.info('saved')
  res.json({ ...req.post, title: req.body.title, by: req.user.name, locale: req.locale, ...res.locals })
}

const posts = express.Router()
posts.use(requireLogin)
posts.put('/:id', requireAuthor, multer().none(), loadPost, savePost)

const app = express()
app.use(compression())
app.use(morgan('tiny', { stream: nowhere }))
app.use(pino({}, nowhere))
app.use(express.static('public'))
app.use(cookieParser('not a secret'))
app.use(express.json())
app.use(express.urlencoded())
app.use(express.text())
app.use(express.raw())
app.use(session({ secret: 'not a secret', resave: false, saveUninitialized: false }))
app.use(passport.initialize())
app.use(passport.session())
app.use(flash())
app.use(pickTenant)
app.use(pickLocale)
app.use(viewLocals)
app.get('/', (_req, res) => res.send('<link rel="icon" href="data:,"><h1>Posts</h1>'))
app.post('/login', passport.authenticate('local'), (_req, res) => res.sendStatus(204))
app.use('/posts', posts)
app.use(function notFound(_req, res) {
  res.sendStatus(404)
})

const server = app.listen(process.env.PORT, '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`)
})
