import type { FrameLocator, Page } from '@playwright/test'

/** Opens real DevTools on the page, and gives DevTools' own window. */
export async function openDevTools(page: Page): Promise<Page> {
  const context = page.context()
  const browser = context.browser()
  if (!browser) throw new Error('The browser has closed.')

  const pageSession = await context.newCDPSession(page)
  const { targetInfo } = await pageSession.send('Target.getTargetInfo')
  const browserSession = await browser.newBrowserCDPSession()
  const [devtools] = await Promise.all([
    context.waitForEvent('page'),
    browserSession.send('Target.openDevTools', { targetId: targetInfo.targetId }),
  ])
  await devtools.getByRole('tab', { name: 'Elements' }).waitFor()
  return devtools
}

/** DevTools must be wide enough not to hide the tab behind its `»`. */
export async function showPanel(devtools: Page): Promise<FrameLocator> {
  await devtools.getByRole('tab', { name: 'TypeMap' }).click()
  return devtools.locator('iframe[src$="panel/index.html"]').contentFrame()
}
