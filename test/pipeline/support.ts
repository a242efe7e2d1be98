import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { onTestFinished } from 'vitest'

export const get = (path = '/', headers = {}) => new Request(`http://localhost${path}`, { headers })

export function post(body: RequestInit['body'], type?: string, headers = {}): Request {
  const all = type ? { 'content-type': type, ...headers } : headers
  return new Request('http://localhost/', { method: 'POST', body, headers: all, duplex: 'half' })
}

export const ok = () => new Response('ok')

export async function outcome(pending: Response | Promise<Response>): Promise<[number, unknown]> {
  const response = await pending
  const isJson = response.headers.get('content-type')?.includes('json')
  return [response.status, isJson ? await response.json() : await response.text()]
}

/** Serves on loopback until the test ends, and gives the origin. */
export async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server, 'listening')
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}
