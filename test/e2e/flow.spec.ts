import { expect } from '@playwright/test'
import { pressEveryButton } from '../../scripts/shop/tour.ts'
import { test as base } from './support/fixtures.ts'
import type { Panel } from './support/panel.ts'

const test = base.extend<{ panel: Panel }>({
  panel: async ({ page, startShop, openPanel }, use) => {
    const shop = await startShop()
    const panel = await openPanel()
    await page.goto(shop.url.href)
    await pressEveryButton(page)
    await expect(panel.requests('POST /reviews 500')).toBeVisible()
    await use(panel)
  },
})

test('draws the flow of a healthy request', async ({ panel }) => {
  await panel.requests('GET /account 200').click()

  await expect(panel.flow.getByRole('rowheader')).toContainText([
    'requestId',
    'cookieParser',
    'session',
    'passport.session',
    'express.json',
    'requireLogin',
    'showAccount',
    'requestId (way out)',
  ])
  await expect(panel.mark('req.user written by passport.session')).toBeVisible()
  await expect(panel.findings).toHaveCount(0)

  await test.step('a mark shows its value and its line', async () => {
    await panel.mark('req.user read by requireLogin').click()
    await expect(panel.inspector).toContainText('if (req.user) next()')
    await expect(panel.inspector).toContainText('username: "demo"')
    await expect(panel.inspector).toContainText('password: ‹redacted string›')
  })

  await test.step('the arrow keys follow the value', async () => {
    await panel.mark('req.user read by requireLogin').press('ArrowDown')
    await expect(panel.mark('req.user read by showAccount')).toBeFocused()
  })

  await test.step('library keys unfold', async () => {
    await expect(panel.key('req.sessionStore')).toHaveCount(0)
    await panel.root.getByRole('button', { name: /Show \d+ library keys/ }).click()
    await expect(panel.key('req.sessionStore')).toBeVisible()
  })
})

test('names each planted fault and the line to change', async ({ panel }) => {
  await test.step('a writer that never ran', async () => {
    await panel.requests('POST /reviews 500').click()
    await expect(panel.findings).toContainText(/ordering.*postReview.*req\.body/)
    await expect(panel.findings).toContainText(/Fix: Move express\.json.*app\.js:\d+/)
    await expect(panel.step('postReview')).toContainText('threw')
    await expect(panel.step('express.json')).toContainText('never ran')
    await expect(panel.mark('would have written req.body')).toBeVisible()
    await expect(panel.mark('req.body missed by postReview')).toHaveAttribute('aria-pressed', 'true')
    await expect(panel.inspector).toContainText('req.body.stars')
    await expect(panel.inspector).toContainText('express.json would have')
  })

  await test.step('a writer that came late', async () => {
    await panel.requests('POST /cart/checkout 500').click()
    await expect(panel.findings).toContainText(/race.*req\.cart/)
    await panel.mark('req.cart written by loadCart (late)').click()
    await expect(panel.inspector).toContainText('req.cart = cart')
  })

  await test.step('a read of the wrong key', async () => {
    await panel.requests('GET /account/wishlist 500').click()
    await expect(panel.findings).toContainText(/wrong-key.*res\.locals\.wishlist/)
    await expect(panel.mark('res.locals.wishlist written by loadWishlist')).toBeVisible()
    await expect(panel.mark('req.wishlist missed by showWishlist')).toBeVisible()
  })

  await test.step('an overwrite', async () => {
    await panel.requests('GET /products').click()
    await expect(panel.findings).toContainText(/overwrite.*req\.currency/)
    await expect(panel.inspector.getByRole('deletion')).toContainText(['code: "EUR"'])
    await expect(panel.inspector.getByRole('insertion')).toContainText(['code: "GBP"'])
  })
})

test('filters, walks and clears the request list', async ({ panel }) => {
  const filter = panel.root.getByRole('searchbox', { name: 'Filter requests' })
  await filter.fill('post 500')
  await expect(panel.requests()).toContainText(['/cart/checkout', '/reviews'])
  await expect(panel.requests()).toHaveCount(2)

  await panel.root.getByRole('listbox', { name: 'Requests' }).press('Home')
  await expect(panel.root.getByRole('heading', { level: 1 })).toHaveText('POST /cart/checkout')

  await filter.fill('teapot')
  await panel.root.getByRole('button', { name: 'Clear the filter' }).click()
  await expect(panel.requests('POST /account/login')).toBeVisible()

  await panel.root.getByRole('button', { name: 'Clear requests' }).click()
  await expect(panel.root.getByRole('heading')).toHaveText('Waiting for a request')
})
