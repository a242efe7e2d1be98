import type { FrameLocator, Locator, Page } from '@playwright/test'

/** The parts of the panel as a user names them, in DevTools or on the plain page. */
export class Panel {
  readonly root: FrameLocator | Page
  readonly status: Locator
  readonly findings: Locator
  readonly flow: Locator
  readonly inspector: Locator

  constructor(root: FrameLocator | Page) {
    this.root = root
    this.status = root.getByRole('status')
    this.findings = root.getByRole('list', { name: 'Findings' })
    this.flow = root.getByRole('table', { name: 'Flow' })
    this.inspector = root.getByRole('complementary', { name: 'Inspector' })
  }

  requests(title?: string): Locator {
    return this.root.getByRole('option', { name: title })
  }

  step(name: string): Locator {
    return this.flow.getByRole('rowheader', { name })
  }

  key(label: string): Locator {
    return this.flow.getByRole('columnheader', { name: label, exact: true })
  }

  /** Such as `req.user read by requireLogin`. */
  mark(description: string): Locator {
    return this.flow.getByTitle(description, { exact: true })
  }
}
