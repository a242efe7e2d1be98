import { expect } from '@playwright/test'
import { openDevTools, showPanel } from '../../scripts/browser/devtools.ts'
import { test } from './support/fixtures.ts'

test('shows the command to run when there is no hub', async ({ page }) => {
  const devtools = await openDevTools(page)
  await devtools.setViewportSize({ width: 1400, height: 800 })
  const panel = await showPanel(devtools)

  await expect(panel.getByRole('heading')).toHaveText('No app is being recorded')
  await expect(panel.getByText('npx typemap run -- npm run dev')).toBeVisible()
  await expect(panel.getByRole('status')).toHaveText('Not connected')
})
