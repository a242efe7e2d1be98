// Ten middleware that each read one value and write one, and a handler that reads the last. Each function is
// its own code, as in a real app.
const STEPS = 10
const VALUES = [
  "{ id: 7, name: 'reader', roles: ['member'] }",
  "'en-GB'",
  'Date.now()',
  'true',
  "'r-' + Math.random()",
]

function chain(template) {
  return Array.from({ length: STEPS }, (_, index) =>
    template(`step${index}`, `value${index}`, `value${index + 1}`, VALUES[index % VALUES.length]),
  ).join('\n')
}

const LAST = `value${STEPS}`

/** By framework: the source of a module that exports a promise of a server. */
exports.APPS = {
  express: `
    const app = require('express')()
    ${chain((name, from, to, value) => `app.use(function ${name}(req, res, next) { req.${from}; req.${to} = ${value}; next() })`)}
    app.get('/notes/:id', function show(req, res) { res.json({ id: req.params.id, tag: req.${LAST} }) })
    module.exports = require('node:http').createServer(app)`,
  koa: `
    const app = new (require('koa'))(), router = new (require('@koa/router').Router)()
    ${chain((name, from, to, value) => `app.use(async function ${name}(ctx, next) { ctx.state.${from}; ctx.state.${to} = ${value}; await next() })`)}
    router.get('/notes/:id', function show(ctx) { ctx.body = { id: ctx.params.id, tag: ctx.state.${LAST} } })
    module.exports = require('node:http').createServer(app.use(router.routes()).callback())`,
  fastify: `
    const app = require('fastify')()
    ${chain((name, from, to, value) => `app.decorateRequest('${to}', null).addHook('onRequest', async function ${name}(request) { request.${from}; request.${to} = ${value} })`)}
    app.get('/notes/:id', async function show(request) { return { id: request.params.id, tag: request.${LAST} } })
    module.exports = app.ready().then(() => app.server)`,
  hono: `
    const app = new (require('hono').Hono)()
    if (globalThis.honoTracing) app.use(globalThis.honoTracing)
    ${chain((name, from, to, value) => `app.use(async function ${name}(c, next) { c.get('${from}'); c.set('${to}', ${value}); await next() })`)}
    app.get('/notes/:id', function show(c) { return c.json({ id: c.req.param('id'), tag: c.get('${LAST}') }) })
    module.exports = require('@hono/node-server').createAdaptorServer(app)`,
}
