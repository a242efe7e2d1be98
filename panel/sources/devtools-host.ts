import { DEFAULT_PORT, LOOPBACK, PORT_RANGE } from '../../src/trace/protocol.ts'
import type { Host } from './host.ts'
import { readTraceHeader } from './trace-header.ts'

type HarEntry = Pick<chrome.devtools.network.Request, 'response' | '_resourceType'>

export const devtoolsHost: Host = {
  addresses: () => Array.from({ length: PORT_RANGE }, (_, offset) => `${LOOPBACK}:${DEFAULT_PORT + offset}`),

  watchTheme(listener) {
    const report = (name: string): void => listener(name === 'dark' ? 'dark' : 'light')
    report(chrome.devtools.panels.themeName)
    chrome.devtools.panels.setThemeChangeHandler(report)
  },

  async watchTab(listener) {
    const report = ({ response, _resourceType }: HarEntry): void => {
      const reference = readTraceHeader(response.headers)
      if (reference) listener({ ...reference, isDocument: _resourceType === 'document' })
    }
    const { network } = chrome.devtools
    network.onRequestFinished.addListener(report)
    const { entries } = await new Promise<{ entries: HarEntry[] }>((resolve) => network.getHAR(resolve))
    entries.forEach(report)
  },
}
