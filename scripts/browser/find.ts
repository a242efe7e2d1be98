import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { chromium } from '@playwright/test'
import which from 'which'

export const BROWSER_VARIABLE = 'TYPEMAP_BROWSER'

/** Branded Chrome is left out, because it ignores `--load-extension`. */
const COMMANDS = ['chromium', 'chromium-browser']

/** The path of a Chromium that can load the extension: the setting's, the PATH's, or Playwright's own. */
export function findBrowser(): string | undefined {
  const setting = process.env[BROWSER_VARIABLE]
  if (!setting) return COMMANDS.flatMap(locate).find(runs) ?? [chromium.executablePath()].find(existsSync)

  const [chosen] = locate(setting)
  if (!chosen) throw new Error(`${BROWSER_VARIABLE} is "${setting}", which is not an executable.`)
  return chosen
}

function locate(command: string): readonly string[] {
  return which.sync(command, { all: true, nothrow: true }) ?? []
}

/** Ubuntu's `chromium-browser` may be a script that only says to install the snap. */
function runs(executable: string): boolean {
  return spawnSync(executable, ['--version']).status === 0
}
