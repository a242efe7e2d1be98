import { spawnSync } from 'node:child_process'
import { connect, type Socket } from 'node:net'
import { setTimeout } from 'node:timers'
import type { Catalog } from '../../trace/catalog.ts'
import type { TraceRecord } from '../../trace/model.ts'
import { type HubAddress, LOOPBACK, RECORDS_PATH } from '../../trace/protocol.ts'
import { LIMITS } from '../limits.ts'
import { type Sink, toLines } from './sink.ts'

const RETRY_DELAY = 1_000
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
  readonly #waiting = new Set<{ chunk: string }>()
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

  send(records: readonly TraceRecord[]): void {
    const batch = { chunk: toChunk(records) }
    this.#waiting.add(batch)
    this.#waitingLength += batch.chunk.length
    if (this.#socket) this.#write(this.#socket, batch)
    else if (!this.#isRetrying) this.#connect()
  }

  close(): void {
    const isDelivered = this.#socket && !this.#socket.connecting && this.#socket.writableLength === 0
    if (isDelivered || this.#isRetrying || this.#waiting.size === 0) return
    // No socket makes progress once `exit` has begun, but a child process can be waited for.
    const chunks = Array.from(this.#waiting, ({ chunk }) => chunk)
    spawnSync(process.execPath, ['-e', RELAY, String(this.#hub.port)], {
      input: `${this.#opening()}${chunks.join('')}0\r\n\r\n`,
      env: { ...process.env, NODE_OPTIONS: '' },
      timeout: EXIT_TIMEOUT,
    })
  }

  #connect(): void {
    const socket = connect({ host: LOOPBACK, port: this.#hub.port, noDelay: true }).unref().resume()
    this.#socket = socket
    this.#isRetrying = false
    socket.on('error', () => socket.destroy())
    socket.on('close', () => {
      this.#socket = undefined
      this.#isRetrying = true
      setTimeout(() => this.#connect(), RETRY_DELAY).unref()
    })
    socket.write(this.#opening())
    for (const batch of this.#waiting) this.#write(socket, batch)
  }

  #write(socket: Socket, batch: { chunk: string }): void {
    socket.write(batch.chunk, (error) => {
      if (!error && this.#waiting.delete(batch)) this.#waitingLength -= batch.chunk.length
    })
  }

  /** Every connection starts with all definitions, since the hub may be a new one. */
  #opening(): string {
    const head = [
      `POST ${RECORDS_PATH} HTTP/1.1`,
      `Host: ${LOOPBACK}:${this.#hub.port}`,
      `Authorization: Bearer ${this.#hub.token}`,
      'Content-Type: application/jsonl',
      'Transfer-Encoding: chunked',
      'Connection: close',
    ]
    return `${head.join('\r\n')}\r\n\r\n${toChunk(this.#catalog.definitions())}`
  }
}

function toChunk(records: readonly TraceRecord[]): string {
  const lines = toLines(records)
  return `${Buffer.byteLength(lines).toString(16)}\r\n${lines}\r\n`
}
