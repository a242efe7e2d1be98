import { expect } from '@playwright/test'
import { sendEveryRequest } from '../../scripts/shop/tour.ts'
import { test } from './support/fixtures.ts'
import { Panel } from './support/panel.ts'

test('the hub serves the panel as a plain page', async ({ page, startShop }) => {
  const errors: Error[] = []
  page.on('pageerror', (error) => errors.push(error))
  const shop = await startShop()
  const panel = new Panel(page)

  await page.goto(shop.hubUrl.href)
  await expect(page.getByRole('heading')).toHaveText('Waiting for a request')
  await sendEveryRequest(shop.url)

  await expect(panel.findings).toContainText(/ordering.*req\.body/)
  await expect(panel.mark('req.body missed by postReview')).toBeVisible()
  expect(errors).toEqual([])
})
