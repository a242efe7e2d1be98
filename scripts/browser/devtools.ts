import type { FrameLocator, Page, ViewportSize } from '@playwright/test'

/** Opens real DevTools on the page, and gives DevTools' own window. It must be wide enough for our tab. */
export async function openDevTools(page: Page, size?: ViewportSize): Promise<Page> {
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
  if (size) await devtools.setViewportSize(size)
  // Extensions load last, so by now DevTools also sees the page's requests.
  await devtools.getByRole('tab', { name: 'TypeMap' }).waitFor()
  return devtools
}

export async function showPanel(devtools: Page): Promise<FrameLocator> {
  await devtools.getByRole('tab', { name: 'TypeMap' }).click()
  return devtools.locator('iframe[src$="panel/index.html"]').contentFrame()
}
