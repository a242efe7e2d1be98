// Markup in every place that is recorded, two tokens of one name, a job and a leak.
import express from 'express'
import { key, TypeMap } from 'typemap-devtools'
import { before, jobPipeline } from 'typemap-devtools/pipeline'

const MARKUP = '<img src=x onerror="document.title=1">'

const ours = key('user')
const theirs = key('user')
const signIn = before({ name: 'signIn', on: 'job' }, ({ extensions }) => extensions.set(ours, 'ada'))
const greet = jobPipeline({ name: 'greet' })
  .use(signIn)
  .handle(({ extensions }) => extensions.require(theirs))

const app = express()
app.get('/', (_req, res) => res.send('<link rel="icon" href="data:,">'))
app.get('/markup', (req) => {
  req[MARKUP] = { [MARKUP]: MARKUP } // <img src=x onerror="document.title=1">
  throw new Error(MARKUP + req[MARKUP].missing)
})
app.get('/viewer', (req, res) => {
  if (req.query.as) app.locals.viewer = req.query.as
  res.json(app.locals.viewer)
})
app.use((_error, _req, res, _next) => res.sendStatus(500))

await greet({ id: 1 }, { extensions: new TypeMap() }).catch(() => {})
const server = app.listen(process.env.PORT, '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`)
})
