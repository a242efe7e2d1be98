import type { FrameLocator, Locator, Page } from '@playwright/test'
import axe from 'axe-core'

/** The parts of the panel as a user names them, in DevTools or on the plain page. */
export class Panel {
  readonly root: FrameLocator | Page
  /** DevTools, or the plain page. */
  readonly window: Page
  readonly body: Locator
  readonly status: Locator
  readonly filter: Locator
  readonly faults: Locator
  readonly flow: Locator
  readonly inspector: Locator

  constructor(root: FrameLocator | Page, window: Page) {
    this.root = root
    this.window = window
    this.body = root.locator('body')
    this.status = root.getByRole('status')
    this.filter = root.getByLabel(/^Filter/)
    this.faults = root.getByRole('list', { name: 'Findings of this request' })
    this.flow = root.getByRole('table', { name: 'Flow' })
    this.inspector = this.region('Inspector')
  }

  requests(title?: string | RegExp): Locator {
    return this.items('Requests', title)
  }

  items(list: string, name?: string | RegExp): Locator {
    return this.root.getByRole('listbox', { name: list }).getByRole('option', { name })
  }

  tab(name: string): Locator {
    return this.root.getByRole('tab', { name })
  }

  button(name: string | RegExp): Locator {
    return this.root.getByRole('button', { name, exact: true })
  }

  region(name: string): Locator {
    return this.root.getByRole('region', { name, exact: true })
  }

  step(name: string | RegExp): Locator {
    return this.flow.getByRole('rowheader', { name })
  }

  key(label: string): Locator {
    return this.flow.getByRole('columnheader', { name: label, exact: true })
  }

  /** Such as `req.user read by requireLogin`. */
  mark(description: string): Locator {
    return this.flow.getByTitle(description, { exact: true })
  }

  /** Gives the panel itself this much room, below DevTools' own tabs. */
  async resize(width: number, height: number): Promise<void> {
    const taken = (this.window.viewportSize()?.height ?? 0) - (await this.body.evaluate(() => innerHeight))
    await this.window.setViewportSize({ width, height: height + taken })
  }

  /** Starts the panel afresh, as closing and opening DevTools does. */
  async reload(): Promise<void> {
    await Promise.all([
      this.window.waitForEvent('framenavigated'),
      this.body.evaluate(() => void setTimeout(() => location.reload())),
    ])
  }

  /** Drags a file in from outside the browser. */
  async drop(path: string): Promise<void> {
    const session = await this.window.context().newCDPSession(this.window)
    const data = { items: [], files: [path], dragOperationsMask: 1 }
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data })
    }
    await session.detach()
  }

  /** What axe finds serious or critical. */
  async barriers(): Promise<string[]> {
    const frame = await (await this.body.elementHandle())?.ownerFrame()
    if (!frame) throw new Error('The panel has gone.')
    await frame.evaluate(`void (window.axe || (() => { ${axe.source} })())`)
    const { violations } = await frame.evaluate<axe.AxeResults>(`axe.run({ resultTypes: ['violations'] })`)
    return violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`),
      )
  }
}

export async function clipboardOf(page: Page): Promise<string> {
  await page.bringToFront()
  return page.evaluate(() => navigator.clipboard.readText())
}
