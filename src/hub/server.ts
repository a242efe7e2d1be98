import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { connect, type Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import sirv from 'sirv'
import { type WebSocket, WebSocketServer } from 'ws'
import { LOOPBACK, PANEL_SOCKET_PATH, RECORDS_PATH } from '../trace/protocol.ts'
import { hasToken, isAddressedToHub, isFromPanel } from './admission.ts'
import type { Hub } from './hub.ts'
import { listen } from './listen.ts'
import { EXTENSION_DIRECTORY } from './paths.ts'
import { RecordReader } from './record-reader.ts'

/** A panel this far behind is cut off. It reconnects and starts afresh. */
const MAX_PANEL_BACKLOG = 256_000_000
/** How long a recorder that outlives the command, and has gone quiet, is waited for. */
const DRAIN_PATIENCE = 500
const MAX_DRAIN_ROUNDS = 20

/** A hub's door on loopback: records come in, and panels are served. */
export class HubServer {
  readonly token: string = randomBytes(24).toString('base64url')
  port = 0
  readonly #hub: Hub
  readonly #onProblem: (problem: string) => void
  // A recorder's request lasts as long as its process.
  readonly #server = createServer({ requestTimeout: 0 }, (req, res) => this.#route(req, res))
  readonly #panels = new WebSocketServer({ noServer: true, maxPayload: 1024 })
  readonly #servePanel = sirv(EXTENSION_DIRECTORY, { dev: true })
  readonly #recorders = new Set<Socket>()

  constructor(hub: Hub, onProblem: (problem: string) => void) {
    this.#hub = hub
    this.#onProblem = onProblem
    this.#server.on('upgrade', (req, socket, head) => this.#upgrade(req, socket, head))
  }

  async listen(port: number | undefined): Promise<void> {
    this.port = await listen(this.#server, port)
  }

  /** Reads what recorders have already sent, then stops. */
  async close(): Promise<void> {
    await this.#catchUp()
    for (let round = 0, before = -1; round < MAX_DRAIN_ROUNDS && this.#recorders.size > 0; round++) {
      const received = [...this.#recorders].reduce((sum, socket) => sum + socket.bytesRead, 0)
      if (received === before) break
      before = received
      const closings = [...this.#recorders].map(
        (socket) => new Promise((resolve) => socket.once('close', resolve)),
      )
      await Promise.race([Promise.all(closings), delay(DRAIN_PATIENCE, undefined, { ref: false })])
    }
    this.#hub.flush()
    for (const panel of this.#panels.clients) panel.terminate()
    this.#server.close().closeAllConnections()
  }

  /** Connections are taken in order: once a new one is answered, every earlier one has been seen. */
  async #catchUp(): Promise<void> {
    await once(connect(this.port, LOOPBACK).end('HEAD / HTTP/1.0\r\n\r\n').resume(), 'close')
  }

  #route(req: IncomingMessage, res: ServerResponse): void {
    if (!isAddressedToHub(req) || (req.headers.origin !== undefined && !isFromPanel(req))) {
      res.writeHead(403).end('The hub answers only its own panel, on a loopback address.\n')
    } else if (req.url === RECORDS_PATH) {
      this.#readRecords(req, res)
    } else {
      req.url = req.url?.replace(/^\/(?=\?|$)/, '/panel/index.html')
      res.setHeader('Content-Security-Policy', "frame-ancestors 'none'")
      this.#servePanel(req, res)
    }
  }

  #readRecords(req: IncomingMessage, res: ServerResponse): void {
    if (req.method !== 'POST' || !hasToken(req, this.token)) {
      res.writeHead(401).end("Sending records takes a POST with the hub's token.\n")
      return
    }
    const { socket } = req
    const reader = new RecordReader((record) => this.#hub.receive(record), this.#onProblem)
    this.#recorders.add(socket)
    socket.once('close', () => this.#recorders.delete(socket))
    req.setEncoding('utf8').on('data', (text: string) => reader.write(text))
    req.on('end', () => res.writeHead(204).end())
  }

  #upgrade(req: IncomingMessage, socket: Duplex, head: Buffer): void {
    const isAdmitted = isAddressedToHub(req) && (isFromPanel(req) || hasToken(req, this.token))
    if (isAdmitted && req.url === PANEL_SOCKET_PATH) {
      this.#panels.handleUpgrade(req, socket, head, (panel) => this.#feed(panel))
    } else {
      socket.on('error', () => socket.destroy()).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n')
    }
  }

  #feed(panel: WebSocket): void {
    const unsubscribe = this.#hub.subscribe((message) => {
      if (panel.bufferedAmount > MAX_PANEL_BACKLOG) panel.terminate()
      else panel.send(JSON.stringify(message))
    })
    panel.on('close', unsubscribe).on('error', () => panel.terminate())
  }
}
