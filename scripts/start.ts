// Runs the example shop under `typemap run`, and opens it with the panel where that is possible.
import { setTimeout as sleep } from 'node:timers/promises'
import type { BrowserContext } from '@playwright/test'
import { openDevTools, showPanel } from './browser/devtools.ts'
import { BROWSER_VARIABLE, findBrowser } from './browser/find.ts'
import { launchWithExtension } from './browser/launch.ts'
import { runShop } from './shop/run.ts'
import { pressEveryButton, sendEveryRequest } from './shop/tour.ts'

/** Long enough for the hub to print its findings, which would otherwise scroll the addresses away. */
const FINDINGS_MS = 1500

const shop = await runShop({ shopPort: Number(process.env.PORT ?? 0), echoes: true })
// Outlive the shop, so that the prompt comes back only once its ports are free.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, shop.stop)

let browser: BrowserContext | undefined
let outcome = 'The shop and the panel are open in Chromium.'
try {
  browser = await launchBrowser()
  await showShopAndPanel(browser, shop.url)
} catch (error) {
  outcome = `Open the panel in any browser. ${(error as Error).message.split('\n')[0]}`
  if (shop.isRunning()) await sendEveryRequest(shop.url)
}

await sleep(FINDINGS_MS)
console.error(`\n${outcome}\n  Shop   ${shop.url}\n  Panel  ${shop.hubUrl}\nPress Ctrl+C to stop.\n`)

await shop.exited
await browser?.close()

function launchBrowser(): Promise<BrowserContext> {
  if (!hasDisplay()) throw new Error('There is no display here.')
  const executablePath = findBrowser()
  if (!executablePath) throw new Error(`Found no Chromium; ${BROWSER_VARIABLE} can name one.`)
  return launchWithExtension({ executablePath, headless: false })
}

async function showShopAndPanel(context: BrowserContext, url: URL): Promise<void> {
  const page = context.pages()[0] ?? (await context.newPage())
  const devtools = await openDevTools(page)
  await page.goto(url.href)
  await pressEveryButton(page)
  await showPanel(devtools)
}

function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env
  return process.platform !== 'linux' || Boolean(DISPLAY || WAYLAND_DISPLAY)
}
