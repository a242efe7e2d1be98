import { join } from 'node:path'
import { expect } from '@playwright/test'
import { build, type InlineConfig, preview } from 'vite'
import { LOOPBACK } from '../../src/trace/protocol.ts'
import { test } from './support/fixtures.ts'
import { APPS } from './support/full-stack.ts'

test('shows what a page records beside the server’s requests, and opens its code in Sources', async ({
  page,
  toured: { panel },
}) => {
  const config: InlineConfig = {
    configFile: false,
    root: join(APPS, 'router-page'),
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"development"' },
    build: { outDir: test.info().outputPath('page'), sourcemap: true, minify: false },
    preview: { host: LOOPBACK, port: 0 },
  }
  await build(config)
  const server = await preview(config)
  await page.goto(server.resolvedUrls?.local[0] ?? '')

  await expect(panel.status).toContainText('and this page')
  await expect(panel.requests('POST /reviews')).toBeVisible()
  await panel.requests(/From this tab.*\/profile.*error/).click()
  await expect(panel.faults).toContainText('loadProfile reads userContext')
  await expect(panel.region('Why is this missing?')).toContainText('signIn wrote it in other requests')

  await panel.inspector.getByRole('button', { name: 'main.js:13' }).first().click()
  await expect(panel.window.getByRole('tab', { name: 'Sources' })).toHaveAttribute('aria-selected', 'true')
  await expect(panel.window.getByText(/^Line 13, Column \d+/)).toBeVisible()
  await server.close()
})
