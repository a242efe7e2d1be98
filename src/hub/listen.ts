import { once } from 'node:events'
import type { AddressInfo, Server } from 'node:net'
import { DEFAULT_PORT, LOOPBACK, PORT_RANGE } from '../trace/protocol.ts'

/** Listens on `port`, or else on the first free one from the default. Resolves to the port. */
export async function listen(server: Server, port: number | undefined): Promise<number> {
  // Past the range, a panel still finds the hub through the trace header.
  const candidates =
    port === undefined ? [...Array.from({ length: PORT_RANGE }, (_, step) => DEFAULT_PORT + step), 0] : [port]
  for (const candidate of candidates) {
    try {
      await once(server.listen(candidate, LOOPBACK), 'listening')
      return (server.address() as AddressInfo).port
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error
    }
  }
  throw new Error(`Port ${port} is in use. Choose another, or leave --port out to get the next free one.`)
}
