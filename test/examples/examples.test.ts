import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'

function start(example: string) {
  const child = spawn(process.execPath, ['--import', 'tsx', `examples/${example}/main.ts`], {
    env: { ...process.env, PORT: '0', NO_COLOR: '1' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void child.kill())
  const lines: string[] = []
  const output = createInterface(child.stdout).on('line', (line) => lines.push(line))
  const origin = once(output, 'line').then(([line]) => line.replace('Listening on ', '') as string)
  return { child, lines, origin }
}

const json = (body: unknown) => ({ method: 'POST', body: JSON.stringify(body) })

test('the Hono app: stock middleware around typed routes', async () => {
  const { lines, origin } = start('hono-app')
  const call = async (path: string, token = 'bob-token', init = {}) => {
    const headers = {
      authorization: `Bearer ${token}`,
      'content-type': 'application/json',
      origin: 'http://localhost:5173',
    }
    return fetch((await origin) + path, { headers, ...init })
  }
  const title = 'tea '.repeat(500)

  const created = await call('/api/notes', 'bob-token', json({ title }))
  expect([created.status, await created.json()]).toEqual([201, { id: 1, title, author: 'Bob' }])
  expect(Object.fromEntries(created.headers)).toMatchObject({
    'x-request-id': expect.any(String),
    'ratelimit-remaining': '29',
    'x-content-type-options': 'nosniff',
    'access-control-allow-origin': 'http://localhost:5173',
    'content-encoding': 'gzip',
  })
  expect(await (await call('/api/notes?limit=1')).json()).toHaveLength(1)
  expect(await (await call('/files/a/b.txt')).json()).toEqual({ path: 'a/b.txt' })

  for (const [status, ...request] of [
    [200, '/api/notes/1'],
    [400, '/api/notes/one'],
    [401, '/api/notes', 'wrong'],
    [403, '/api/notes/1', 'bob-token', { method: 'DELETE' }],
    [413, '/api/notes', 'bob-token', json({ title: title.repeat(10) })],
    [422, '/api/notes', 'bob-token', json({ title: '' })],
    [204, '/api/notes/1', 'ada-token', { method: 'DELETE' }],
    [404, '/api/notes/1'],
  ] as [number, ...Parameters<typeof call>][]) {
    expect((await call(...request)).status).toBe(status)
  }

  const socket = new WebSocket(`${(await origin).replace('http', 'ws')}/echo`)
  await once(socket, 'open')
  socket.send('hello')
  expect(String(await once(socket, 'message').then(([data]) => data))).toBe('echo: hello')
  socket.close()

  for (let request = 0; request < 30; request++) await call('/files/a')
  expect((await call('/files/a')).status).toBe(429)
  expect(lines).toContain('<-- POST /api/notes')
})

test('the request log: a logger goes in and a field comes out', async () => {
  const { lines, origin } = start('request-log')
  for (const [id, inches] of [
    ['a', 7],
    ['b', -1],
  ] as const) {
    await fetch(`${await origin}/hats`, {
      ...json({ inches }),
      headers: { 'content-type': 'application/json', 'x-request-id': id },
    })
  }
  await vi.waitFor(() => expect(lines).toHaveLength(4), 10_000)
  expect(lines.slice(1).map((line) => JSON.parse(line))).toEqual([
    { requestId: 'a', message: 'making a hat' },
    { requestId: 'a', message: 'answered', status: 200, hatSize: 7 },
    { requestId: 'b', message: 'answered', status: 422 },
  ])
})

test('the job queue retries a failure and not a refusal', async () => {
  const { child, lines } = start('job-queue')
  expect(await once(child, 'close')).toEqual([0, null])
  expect(lines.sort()).toEqual([
    'job 1: sent from hello@acme.example to ada@example.com',
    'job 1: trying again',
    'job 2: failed: Invalid payload.',
    'job 3: sent from hello@globex.example to bob@example.com',
  ])
})
