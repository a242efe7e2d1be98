// Preludes for the apps of one framework. Each body starts on the first line.
const HELPERS = `{ serve, sleep } = require('./serve.cjs')`

export function koaApp(body: string, visits = `['/']`) {
  const prelude = `const Koa = require('koa'), { Router } = require('@koa/router'), app = new Koa({ keys: ['k'] }), router = new Router(), ${HELPERS}; app.silent = true;`
  return `${prelude}${body}\nserve(app.callback(), ${visits})\n`
}

export function honoApp(body: string, visits = `['/']`) {
  const prelude = `const { Hono } = require('hono'), app = new Hono(), ${HELPERS};`
  return `${prelude}${body}\nserve(require('@hono/node-server').getRequestListener(app.fetch), ${visits})\n`
}

export function fastifyApp(body: string, visits = `['/']`) {
  const prelude = `const app = require('fastify')(), fp = require('fastify-plugin'), ${HELPERS};`
  return `${prelude}${body}\napp.ready().then(() => serve(app.server, ${visits}))\n`
}

/** The body defines `routes`. */
export function routerApp(body: string, visits = `['/']`) {
  const prelude = `const { createContext, createStaticHandler, data, redirect, RouterContextProvider } = require('react-router'), ${HELPERS};`
  return `${prelude}${body}
    const handler = createStaticHandler(routes)
    serve(async (req, res) => {
      const request = new Request('http://localhost' + req.url, { method: req.method, headers: req.headers })
      const response = await handler.query(request, {
        async generateMiddlewareResponse(query) {
          const result = await query(request)
          return result instanceof Response ? result : Response.json(result.loaderData, { status: result.statusCode })
        },
      })
      res.writeHead(response.status).end(await response.text())
    }, ${visits})`
}

/** The body defines `options`. A function in place of the visits gets a client. */
export function connectApp(body: string, calls = `(client) => client.say({})`) {
  const prelude = `const { Code, ConnectError, createClient, createContextKey, createContextValues } = require('@connectrpc/connect'), node = require('@connectrpc/connect-node'), { EchoService } = require('../../support/echo-service.cjs'), ${HELPERS};`
  return `${prelude}${body}
    serve(node.connectNodeAdapter(options), async (_call, baseUrl) => {
      for (const transport of [node.createConnectTransport, node.createGrpcWebTransport]) {
        await (${calls})(createClient(EchoService, transport({ baseUrl, httpVersion: '1.1' }))).catch(() => {})
      }
    })`
}
