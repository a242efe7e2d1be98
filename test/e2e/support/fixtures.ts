import { test as base } from '@playwright/test'
import { launchWithExtension } from '../../../scripts/browser/launch.ts'
import { obtainBrowser } from '../../../scripts/browser/obtain.ts'

export const test = base.extend({
  context: async ({ headless }, use) => {
    const context = await launchWithExtension({
      executablePath: obtainBrowser(),
      headless,
      hidesDefaultPorts: true,
    })
    await use(context)
    await context.close()
  },
})
