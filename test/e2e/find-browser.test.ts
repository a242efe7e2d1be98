import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { BROWSER_VARIABLE, findBrowser } from '../../scripts/browser/find.ts'

describe.skipIf(process.platform === 'win32')('findBrowser', () => {
  let bin: string

  function install(command: string, exitCode = 0): string {
    const file = join(bin, command)
    writeFileSync(file, `#!/bin/sh\nexit ${exitCode}\n`, { mode: 0o755 })
    return file
  }

  beforeEach(() => {
    bin = mkdtempSync(join(tmpdir(), 'typemap-bin-'))
    vi.stubEnv('PATH', bin)
    vi.stubEnv(BROWSER_VARIABLE, undefined)
  })

  afterEach(() => {
    vi.unstubAllEnvs()
    rmSync(bin, { recursive: true })
  })

  it('prefers the setting to the PATH', () => {
    install('chromium')
    const chosen = install('my-browser')
    vi.stubEnv(BROWSER_VARIABLE, chosen)
    expect(findBrowser()).toBe(chosen)
  })

  it('refuses a setting that names nothing, rather than use another browser', () => {
    install('chromium')
    vi.stubEnv(BROWSER_VARIABLE, join(bin, 'absent'))
    expect(findBrowser).toThrow(/TYPEMAP_BROWSER .* not an executable/)
  })

  it('passes over a command that does not run', () => {
    install('chromium', 1)
    const working = install('chromium-browser')
    expect(findBrowser()).toBe(working)
  })
})
