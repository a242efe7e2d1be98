// Writes the pictures in docs/images, from real DevTools on the example shop.
import { openDevTools, showPanel } from './browser/devtools.ts'
import { launchWithExtension } from './browser/launch.ts'
import { obtainBrowser } from './browser/obtain.ts'
import { runShop } from './shop/run.ts'
import { pressEveryButton } from './shop/tour.ts'

const SHOTS = [
  { file: 'panel.png', theme: 'light', request: 'POST /reviews' },
  { file: 'panel-dark.png', theme: 'dark', request: 'GET /products' },
] as const

for (const { file, theme, request } of SHOTS) {
  const shop = await runShop({ hubPort: 0 })
  const context = await launchWithExtension({
    executablePath: obtainBrowser(),
    headless: true,
    hidesDefaultPorts: true,
    theme,
  })
  const page = await context.newPage()
  const devtools = await openDevTools(page, { width: 1400, height: 560 })
  const panel = await showPanel(devtools)
  await page.goto(shop.url.href)
  await pressEveryButton(page)

  await panel.getByRole('option', { name: 'POST /reviews 500 error' }).waitFor()
  await panel.getByRole('option', { name: request }).click()
  await devtools.screenshot({ path: `docs/images/${file}` })
  await context.close()
  await shop.stop()
}
