import { test as base } from '@playwright/test'
import { openDevTools, showPanel } from '../../../scripts/browser/devtools.ts'
import { launchWithExtension } from '../../../scripts/browser/launch.ts'
import { obtainBrowser } from '../../../scripts/browser/obtain.ts'
import { type RunningShop, runShop, type ShopOptions } from '../../../scripts/shop/run.ts'
import { Panel } from './panel.ts'

export const DEVTOOLS_SIZE = { width: 1400, height: 800 }

interface Fixtures {
  /** On free ports, unless told otherwise. It is stopped when the test ends. */
  startShop(options?: ShopOptions): Promise<RunningShop>
  /** Opens DevTools on the test's page, and shows the panel. */
  openPanel(): Promise<Panel>
}

export const test = base.extend<Fixtures>({
  context: async ({ headless }, use) => {
    const context = await launchWithExtension({
      executablePath: obtainBrowser(),
      headless,
      hidesDefaultPorts: true,
    })
    await use(context)
    await context.close()
  },

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's dependencies from this pattern
  startShop: async ({}, use) => {
    const shops: RunningShop[] = []
    await use(async (options) => {
      const shop = await runShop({ hubPort: 0, ...options })
      shops.push(shop)
      return shop
    })
    await Promise.all(shops.map((shop) => shop.stop()))
  },

  openPanel: async ({ page }, use) => {
    await use(async () => {
      const devtools = await openDevTools(page, DEVTOOLS_SIZE)
      return new Panel(await showPanel(devtools))
    })
  },
})
