// Runs the example shop under `typemap run`, and opens it with the panel where that is possible.
import { openDevTools, showPanel } from './browser/devtools.ts'
import { BROWSER_VARIABLE, findBrowser } from './browser/find.ts'
import { launchWithExtension } from './browser/launch.ts'
import { runShop } from './shop/run.ts'
import { pressEveryButton, sendEveryRequest } from './shop/tour.ts'

const shop = await runShop({ shopPort: Number(process.env.PORT ?? 0), echoes: true })
// The hub prints its report as it stops, so wait for it rather than die first.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, shop.stop)

try {
  await openInBrowser(shop.url)
} catch (error) {
  await sendEveryRequest(shop.url)
  const [reason] = (error as Error).message.split('\n')
  console.error(`\nOpened no browser. ${reason}`)
}
console.error(`\n  Shop   ${shop.url}\n  Panel  ${shop.hubUrl}\n\nPress Ctrl+C to stop.\n`)

await shop.exited
process.exit()

async function openInBrowser(url: URL): Promise<void> {
  if (!hasDisplay()) throw new Error('There is no display.')
  const executablePath = findBrowser()
  if (!executablePath) throw new Error(`Found no Chromium; ${BROWSER_VARIABLE} can name one.`)

  const context = await launchWithExtension({ executablePath, headless: false })
  try {
    const page = context.pages()[0] ?? (await context.newPage())
    const devtools = await openDevTools(page)
    await page.goto(url.href)
    await pressEveryButton(page)
    await showPanel(devtools)
  } catch (error) {
    await context.close()
    throw error
  }
}

function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env
  return process.platform !== 'linux' || Boolean(DISPLAY || WAYLAND_DISPLAY)
}
