import { connect } from 'node:net'

const CONNECTIONS = 10

let sent = 0

/** Sends requests over keep-alive connections, each with an id of its own in the path, and one at a time. */
export async function load(port: number, requests: number): Promise<void> {
  let left = requests
  const connection = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = connect({ port, host: '127.0.0.1', noDelay: true })
        .on('error', reject)
        .on('close', () => resolve())
      const ask = (): unknown =>
        left-- > 0 ? socket.write(`GET /notes/${sent++} HTTP/1.1\r\nHost: localhost\r\n\r\n`) : socket.end()
      socket.on('connect', ask).on('data', (chunk: Buffer) => {
        const text = chunk.toString('latin1')
        if (/^HTTP\/1.1 (?!200)/.test(text)) reject(new Error(text))
        else if (text.endsWith('}')) ask()
      })
    })
  await Promise.all(Array.from({ length: CONNECTIONS }, connection))
}
