import { once } from 'node:events'
import { request } from 'node:http'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { Hub } from '../../src/hub/hub.ts'
import { HubServer } from '../../src/hub/server.ts'
import { EXTENSION_ORIGIN } from '../../src/trace/protocol.ts'

const TRACE = {
  type: 'trace',
  process: 'p',
  id: 'p-0',
  kind: 'http',
  name: '/',
  state: 'done',
  startedAt: 0,
  duration: 1,
  spans: [],
  accesses: [],
}

let hub: Hub
let server: HubServer
let problems: string[]

beforeEach(async () => {
  problems = []
  hub = new Hub({ cwd: process.cwd(), followsEdits: false })
  server = new HubServer(hub, (problem) => problems.push(problem))
  await server.listen(0)
})
afterEach(() => server.close())

async function post(body: string, headers: Record<string, string>) {
  const sent = request({
    host: '127.0.0.1',
    port: server.port,
    path: '/records',
    method: 'POST',
    headers,
    agent: false,
  })
  const [response] = await once(sent.end(body), 'response')
  return response.resume().statusCode
}

async function firstMessage(headers: Record<string, string>) {
  const socket = new WebSocket(`ws://127.0.0.1:${server.port}/ws`, { headers })
  return once(socket, 'message').then(
    ([data]) => JSON.parse(data).type,
    (error) => error.message,
  )
}

test('lets the extension and its own page read', async () => {
  expect(await firstMessage({ origin: EXTENSION_ORIGIN })).toBe('hello')
  expect(await firstMessage({ origin: `http://127.0.0.1:${server.port}` })).toBe('hello')
})

test.for<Record<string, string>>([
  {},
  { origin: 'https://shop.example' },
  { origin: 'http://127.0.0.1:3000' },
  { origin: 'chrome-extension://aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa' },
  { origin: 'http://rebound.example', host: 'rebound.example' },
  { origin: EXTENSION_ORIGIN, host: 'rebound.example' },
])('refuses a reader with %o', async (headers) => {
  expect(await firstMessage(headers)).toMatch(/403/)
})

test('takes records only with its token and under its own name', async () => {
  const authorization = `Bearer ${server.token}`
  const line = `${JSON.stringify(TRACE)}\n`
  expect(await post(line, {})).toBe(401)
  expect(await post(line, { authorization: 'Bearer guess' })).toBe(401)
  expect(await post(line, { authorization, host: 'rebound.example' })).toBe(403)
  expect(hub.requestCount).toBe(0)
  expect(await post(line + line, { authorization })).toBe(204)
  expect(hub.requestCount).toBe(1)
})

test('names what is wrong with a record, and keeps the rest', async () => {
  const lines = ['{', JSON.stringify({ ...TRACE, spans: 3 }), JSON.stringify(TRACE), '']
  await post(lines.join('\n'), { authorization: `Bearer ${server.token}` })
  expect(problems).toEqual([expect.stringContaining('SyntaxError'), expect.stringContaining('at spans')])
  expect(hub.requestCount).toBe(1)
})
