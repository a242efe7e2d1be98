// An app may hand its own proxy of a request to a router, or to another framework.
import { describe, expect, test } from 'vitest'
import { fastifyApp, honoApp, koaApp } from '../support/apps.ts'
import { expressApp } from '../support/express.ts'
import { expectSameOutput } from '../support/record.ts'

const HANDLERS = {
  'traps that pass themselves on': '{ get: Reflect.get, set: Reflect.set }',
  'traps that go to the target':
    '{ get: (target, name) => target[name], set: (target, name, value) => Reflect.set(target, name, value) }',
  'a trap on definitions': `{ defineProperty: (target, name, descriptor) =>
    Reflect.defineProperty(target, name, name === 'user' ? { ...descriptor, value: 'a ' + descriptor.value } : descriptor) }`,
}

const INNER = `function inner(req, res) { req.missing; req.user = 'guest'; req.user = 'reader'; res.end(req.tenant + ' ' + req.user) }`
const FLOW = ['insert tenant', 'miss missing', 'insert user', 'overwrite user', 'get tenant', 'get user']

const HOSTS: Record<string, (handler: string) => string> = {
  'an Express app in Fastify': (handler) =>
    fastifyApp(`app.addHook('onRequest', async ({ raw }) => { raw.tenant = 'acme' })
      app.register(require('@fastify/express'), { createProxyHandler: () => (${handler}) }).after(() => app.use(${INNER}))`),
  ...Object.fromEntries(
    Object.entries({
      'an Express app in another': `require('express')().use(${INNER})`,
      'an Express router': `require('express').Router().use(${INNER})`,
      'Koa in Express': `new (require('koa'))().use((ctx) => { ctx.respond = false; (${INNER})(ctx.req, ctx.res) }).callback()`,
    }).map(([name, inner]) => [
      name,
      (handler: string) =>
        expressApp(`const inner = ${inner}
          app.use((req, res, next) => { req.tenant = 'acme'; inner(new Proxy(req, ${handler}), res, next) })`),
    ]),
  ),
}

const flowOf = ({ accesses }) =>
  accesses.flatMap(
    ({ op, key }) =>
      /\.(tenant|missing|user)$/
        .exec(key)
        ?.slice(1)
        .map((name) => `${op} ${name}`) ?? [],
  )

describe.concurrent.each(Object.entries(HANDLERS))('a proxy with %s', (_, handler) => {
  test.for(Object.entries(HOSTS))('given to %s works, and stays in its trace', async ([, app]) => {
    const { stdout, requests } = await expectSameOutput(app(handler))
    expect(stdout).toMatch(/ acme (a )?reader\n/)
    expect(requests.map(flowOf)).toEqual([FLOW])
  })

  const use = (carrier: string) => `${carrier}.tenant = 'acme'
    ;(${INNER})(new Proxy(${carrier}, ${handler}), { end: console.log })`

  test.for([
    ['ctx', koaApp(`app.use((ctx) => { ${use('ctx')}; ctx.body = '' })`)],
    ['c', honoApp(`app.use((c) => { ${use('c')}; return c.text('') })`)],
    ['request', fastifyApp(`app.get('/', async (request) => { ${use('request')}; return '' })`)],
  ])('of %s is recorded as the object itself', async ([, source]) => {
    expect((await expectSameOutput(source)).requests.map(flowOf)).toEqual([FLOW])
  })

  test('that the first framework gets leaves its values to the second, which gets the request itself', async () => {
    const { stdout } =
      await expectSameOutput(`const express = require('express'), { serve } = require('./serve.cjs')
      serve((req, res) => express().use((proxy) => {
        proxy.tenant = 'acme'
        express().use(${INNER})(req, res)
      })(new Proxy(req, ${handler}), res), ['/'])`)
    expect(stdout).toBe('200 acme reader\n')
  })
})
