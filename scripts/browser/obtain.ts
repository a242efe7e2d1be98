import { execSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { BROWSER_VARIABLE, findBrowser } from './find.ts'

const OS_RELEASE = '/etc/os-release'

/** Like `findBrowser`, but installs one when there is none. */
export function obtainBrowser(): string {
  const browser = findBrowser() ?? installBrowser()
  if (!browser) throw new Error(`Found no Chromium. Install one, and set ${BROWSER_VARIABLE} to its path.`)
  return browser
}

function installBrowser(): string | undefined {
  // apt also brings the system libraries, which a bare container lacks.
  const command = isRootOnDebian()
    ? 'apt-get update && apt-get install --yes --no-install-recommends chromium fonts-liberation'
    : 'npx playwright install --no-shell chromium'
  console.error(`Found no Chromium, so running: ${command}`)
  execSync(command, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })
  return findBrowser()
}

function isRootOnDebian(): boolean {
  const isDebian = existsSync(OS_RELEASE) && /^ID=debian$/m.test(readFileSync(OS_RELEASE, 'utf8'))
  return isDebian && process.getuid?.() === 0
}
