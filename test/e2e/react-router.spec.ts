import { fileURLToPath } from 'node:url'
import { expect } from '@playwright/test'
import { test } from './support/fixtures.ts'

const directory = fileURLToPath(new URL('../../examples/react-router', import.meta.url))

test("a page's navigations show beside its server's requests, and its fault in the console too", async ({
  page,
  startApp,
  openPanel,
}) => {
  const [app, panel] = await Promise.all([startApp({ directory }), openPanel()])
  await page.goto(app.url.href)
  await page.getByRole('link', { name: 'Loans' }).click()
  await expect(page.getByText('Atlas of Rivers')).toBeVisible()

  await panel.requests(/GET \/api\/loans 200/).click()
  await expect(panel.mark('member read by listLoans')).toBeVisible()
  await panel.requests(/GET \/loans 200/).click()
  await expect(panel.mark('session read by loadLoans')).toBeVisible()
  await expect(panel.key('theme')).toBeVisible()

  const warning = page.waitForEvent('console', (message) => message.text().includes('typemap:'))
  await page.getByRole('link', { name: 'Fines' }).click()
  expect((await warning).text()).toContain('error ordering session')
  await panel.requests(/GET \/fines 500/).click()
  await expect(panel.faults).toContainText('countVisit reads session, but restoreSession')
  await expect(panel.faults).toContainText('routes.jsx:12')
})
