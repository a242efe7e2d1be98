import { type ExposureOptions, exposureOf } from './exposure.ts'
import { Hub, type HubOptions } from './hub.ts'
import { HubServer } from './server.ts'
import { banner } from './terminal/banner.ts'
import { FindingPrinter } from './terminal/finding-printer.ts'
import { print, warnOnce } from './terminal/terminal.ts'

export interface ServingOptions extends ExposureOptions {
  readonly port?: number
}

export interface LiveHub {
  readonly hub: Hub
  readonly server: HubServer
  readonly printer: FindingPrinter
}

/** A hub for someone who is watching: it says where the panel is, and prints faults as they happen. */
export async function startLiveHub(
  serving: ServingOptions,
  options: Pick<HubOptions, 'config' | 'onRecord'>,
): Promise<LiveHub> {
  const hub = new Hub({ ...options, cwd: process.cwd(), followsEdits: true })
  const exposure = exposureOf(serving)
  const server = new HubServer(hub, warnOnce, exposure)
  await server.listen(serving.port)
  print(banner(server.panelAddress, exposure))
  return { hub, server, printer: new FindingPrinter(hub) }
}
