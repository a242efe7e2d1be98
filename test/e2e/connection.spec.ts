import { cp, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { openDevTools, showPanel } from '../../scripts/browser/devtools.ts'
import { SHOP_DIRECTORY } from '../../scripts/shop/run.ts'
import { press, sendEveryRequest } from '../../scripts/shop/tour.ts'
import { DEVTOOLS_SIZE, test } from './support/fixtures.ts'
import { Panel } from './support/panel.ts'

test('shows the command to run when there is no hub', async ({ openPanel }) => {
  const panel = await openPanel()

  await expect(panel.root.getByRole('heading')).toHaveText('No app is being recorded')
  await expect(panel.root.getByText('npx typemap run -- npm run dev')).toBeVisible()
  await expect(panel.status).toHaveText('Not connected')
})

test('shows what happened before it was opened', async ({ page, startShop }) => {
  const shop = await startShop()
  await sendEveryRequest(shop.url)
  const devtools = await openDevTools(page, DEVTOOLS_SIZE)
  await page.goto(shop.url.href)
  await press(page, 'My account')

  const panel = new Panel(await showPanel(devtools))

  await expect(panel.status).toHaveText(`Connected to ${shop.hubUrl.host}`)
  await expect(panel.requests('GET /account 401')).toHaveAccessibleName(/From this tab/)
  await expect(panel.requests('GET /account 200')).not.toHaveAccessibleName(/From this tab/)
  await expect(panel.findings).toContainText('express.json')
})

test('keeps its requests and its selection over a page reload', async ({ page, startShop, openPanel }) => {
  const shop = await startShop()
  const panel = await openPanel()
  await page.goto(shop.url.href)
  await press(page, 'Log in')
  await panel.requests('POST /account/login').click()

  await page.reload()
  await press(page, 'My account')

  await expect(panel.requests('GET /account 200')).toHaveCount(1)
  await expect(panel.requests('POST /account/login')).toHaveAttribute('aria-selected', 'true')
})

test('shows the cure after the app restarts, beside the fault', async ({ page, startShop, openPanel }) => {
  // The copy lies inside the repository, so that it finds the same node_modules.
  const directory = test.info().outputPath('shop')
  await cp(SHOP_DIRECTORY, directory, { recursive: true })
  const shop = await startShop({ directory, watches: true })
  const panel = await openPanel()
  await page.goto(shop.url.href)
  await press(page, 'Post a review')
  await expect(panel.findings).toContainText('ordering')

  const app = join(directory, 'app.js')
  const mended = (await readFile(app, 'utf8')).replace(
    /(app.use\('\/reviews'.*\n)(.*express.json.*\n)/,
    '$2$1',
  )
  const [url] = await Promise.all([shop.restarted(), writeFile(app, mended)])
  await page.goto(url.href)
  await press(page, 'Post a review')

  await panel.requests('POST /reviews 201').click()
  await expect(panel.mark('req.body read by postReview')).toBeVisible()
  await expect(panel.findings.getByText('ordering')).toHaveCount(0)
  await panel.requests('POST /reviews 500').click()
  await expect(panel.step('express.json')).toContainText('never ran')
})

test('reconnects by itself when the hub restarts', async ({ page, startShop, openPanel }) => {
  const first = await startShop()
  const panel = await openPanel()
  await page.goto(first.url.href)
  await press(page, 'My account')
  await expect(panel.requests('GET /account 401')).toBeVisible()

  await first.stop()
  await expect(panel.status).toHaveText('Reconnecting…')
  await expect(panel.root.getByRole('alert')).toContainText('The hub has stopped')
  await expect(panel.requests('GET /account 401')).toBeVisible()

  const second = await startShop({ hubPort: Number(first.hubUrl.port) })
  await sendEveryRequest(second.url)
  await expect(panel.requests('POST /reviews 500')).toBeVisible()
  await expect(panel.requests('GET /account 401')).toHaveCount(0)
})

test('follows the tab from one recorded app to another', async ({ page, startShop, openPanel }) => {
  const shops = await Promise.all([startShop(), startShop()])
  const panel = await openPanel()

  for (const { url, hubUrl } of shops) {
    await page.goto(url.href)
    await expect(panel.status).toHaveText(`Connected to ${hubUrl.host}`)
  }
})
