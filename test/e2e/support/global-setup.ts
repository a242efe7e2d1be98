import { BROWSER_VARIABLE } from '../../../scripts/browser/find.ts'
import { obtainBrowser } from '../../../scripts/browser/obtain.ts'

/** Runs before any test's clock starts, since it may have to install a browser. */
export default function globalSetup(): void {
  process.env[BROWSER_VARIABLE] = obtainBrowser()
}
