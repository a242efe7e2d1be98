import { constants } from 'node:os'
import { startLiveHub } from '../hub/live-hub.ts'
import { type Command, runRecorded } from './command.ts'

export interface RunOptions {
  readonly port?: number
}

/** Records a command for as long as it runs, and ends as it did. */
export async function run(command: Command, { port }: RunOptions): Promise<number> {
  const { server, printer } = await startLiveHub(port)
  const address = { port: server.port, token: server.token, header: true }
  const { code, signal } = await runRecorded(command, address).finally(() => server.close())
  printer.flush()
  if (!signal) return code ?? 1
  // A shell treats a death by signal differently from any exit code.
  process.once('beforeExit', () => process.kill(process.pid, signal))
  return 128 + constants.signals[signal]
}
