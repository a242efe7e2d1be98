import { readFileSync } from 'node:fs'
import Module from 'node:module'
import { join, normalize } from 'node:path'
import { attempt, notice } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { wrapMethods } from './wrap.ts'

export interface FrameworkHook {
  /** The name in its package.json. */
  readonly name: string
  /** The file whose exports are patched, from the package's root. */
  readonly file: string
  readonly majorVersions: readonly number[]
  patch(exports: unknown, directory: string): void
}

/**
 * Patches each copy of a framework as it loads, and those that have loaded already. A package is known by
 * its own manifest and not by its folder, so that aliased and linked installs are found too.
 */
export function hookFrameworks(recorder: Recorder, hooks: readonly FrameworkHook[]): void {
  const suffixes = hooks.map((hook) => ({ hook, suffix: normalize(`/${hook.file}`) }))

  function inspect({ filename, exports }: Module): void {
    for (const { hook, suffix } of suffixes) {
      if (!filename?.endsWith(suffix)) continue
      const directory = filename.slice(0, -suffix.length)
      const { name, version = '' } = readManifest(directory)
      if (name !== hook.name) continue
      const supported = hook.majorVersions.includes(Number.parseInt(version, 10))
      recorder.announce({ name, version, supported })
      if (supported) hook.patch(exports, directory)
      else
        notice(
          `${name} ${version} is not recorded: only versions ${hook.majorVersions.join(' and ')} are known.`,
        )
    }
  }

  wrapMethods<Module>(Module.prototype, ['load'], (module, _args, proceed) => {
    const result = proceed()
    attempt(() => inspect(module))
    return result
  })
  for (const module of Object.values(Module.createRequire(process.execPath).cache)) {
    if (module?.loaded) attempt(() => inspect(module))
  }
}

function readManifest(directory: string): { name?: string; version?: string } {
  try {
    return JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'))
  } catch {
    return {}
  }
}
