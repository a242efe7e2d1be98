import { spawnSync } from 'node:child_process'
import { connect, type Socket } from 'node:net'
import type { Catalog } from '../../trace/catalog.ts'
import { type HubAddress, LOOPBACK, RECORDS_PATH } from '../../trace/protocol.ts'
import { Allowance } from '../allowance.ts'
import { LIMITS } from '../limits.ts'
import { later, now } from '../platform.ts'
import { type Sink, toLines } from './sink.ts'

const RETRY_DELAY = 1_000
const GATHERING_TIME = 25
const EXIT_TIMEOUT = 3_000
const RELAY = `process.stdin.pipe(require('net').connect(process.argv[1], '${LOOPBACK}')).resume()`

/**
 * Streams records to the hub of `typemap run` or `check`, as the body of one endless request. It writes
 * HTTP by hand, because the app's mocks, proxies and tracers hook `http.request`.
 */
export class SocketSink implements Sink {
  readonly #hub: HubAddress
  readonly #catalog: Catalog
  /** Batches that the operating system has not taken yet. */
  readonly #waiting = new Set<Buffer>()
  /** A write costs as much as recording a request, so under load many requests share one. */
  readonly #writes = new Allowance({ burst: 2_000, perSecond: 20 })
  readonly #gathered: Uint8Array[] = []
  #waitingLength = 0
  #socket: Socket | undefined
  #isRetrying = false

  constructor(hub: HubAddress, catalog: Catalog) {
    this.#hub = hub
    this.#catalog = catalog
  }

  get headerPort(): number | undefined {
    return this.#hub.header ? this.#hub.port : undefined
  }

  get isBehind(): boolean {
    return this.#waitingLength > LIMITS.backlog
  }

  send(lines: Uint8Array): void {
    const isGathering = this.#gathered.length > 0
    this.#gathered.push(lines)
    if (isGathering) return
    if (this.#writes.take(now())) this.#sendGathered()
    else later(() => this.#sendGathered(), GATHERING_TIME)
  }

  close(): void {
    this.#sendGathered()
    const isDelivered = this.#socket && !this.#socket.connecting && this.#socket.writableLength === 0
    if (isDelivered || this.#isRetrying || this.#waiting.size === 0) return
    // No socket makes progress once `exit` has begun, but a child process can be waited for.
    spawnSync(process.execPath, ['-e', RELAY, String(this.#hub.port)], {
      input: Buffer.concat([this.#opening(), ...this.#waiting, toChunk([])]),
      env: { ...process.env, NODE_OPTIONS: '' },
      timeout: EXIT_TIMEOUT,
    })
  }

  #sendGathered(): void {
    if (this.#gathered.length === 0) return
    const chunk = toChunk(this.#gathered.splice(0))
    this.#waiting.add(chunk)
    this.#waitingLength += chunk.length
    if (this.#socket) this.#write(this.#socket, chunk)
    else if (!this.#isRetrying) this.#connect()
  }

  #connect(): void {
    const socket = connect({ host: LOOPBACK, port: this.#hub.port, noDelay: true }).unref().resume()
    this.#socket = socket
    this.#isRetrying = false
    socket.on('error', () => socket.destroy())
    socket.on('close', () => {
      this.#socket = undefined
      this.#isRetrying = true
      later(() => this.#connect(), RETRY_DELAY)
    })
    socket.write(this.#opening())
    for (const chunk of this.#waiting) this.#write(socket, chunk)
  }

  #write(socket: Socket, chunk: Buffer): void {
    socket.write(chunk, (error) => {
      if (!error && this.#waiting.delete(chunk)) this.#waitingLength -= chunk.length
    })
  }

  /** Every connection starts with all definitions, since the hub may be a new one. */
  #opening(): Buffer {
    const head = [
      `POST ${RECORDS_PATH} HTTP/1.1`,
      `Host: ${LOOPBACK}:${this.#hub.port}`,
      `Authorization: Bearer ${this.#hub.token}`,
      'Content-Type: application/jsonl',
      'Transfer-Encoding: chunked',
      'Connection: close',
    ]
    const definitions = toLines(this.#catalog.definitions())
    return Buffer.concat([Buffer.from(`${head.join('\r\n')}\r\n\r\n`), toChunk([definitions])])
  }
}

function toChunk(parts: Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0)
  return Buffer.concat([Buffer.from(`${length.toString(16)}\r\n`), ...parts, Buffer.from('\r\n')])
}
