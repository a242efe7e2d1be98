import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { EXTENSION_ORIGIN, LOOPBACK } from '../trace/protocol.ts'

/** Any other name means that a web page has pointed its own domain at this machine. */
export function isAddressedToHub({ headers, socket }: IncomingMessage): boolean {
  return [LOOPBACK, 'localhost'].some((name) => headers.host === `${name}:${socket.localPort}`)
}

/** The extension, or the plain page that this hub serves. */
export function isFromPanel({ headers }: IncomingMessage): boolean {
  return headers.origin === EXTENSION_ORIGIN || headers.origin === `http://${headers.host}`
}

export function hasToken({ headers }: IncomingMessage, token: string): boolean {
  return timingSafeEqual(digest(headers.authorization ?? ''), digest(`Bearer ${token}`))
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}
