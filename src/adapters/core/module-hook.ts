import { readFileSync } from 'node:fs'
import Module from 'node:module'
import { join, normalize } from 'node:path'
import { attempt, notice } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { ModulePatch } from './adapter.ts'
import { hookEsModules } from './esm-hook.ts'
import { afterMethods } from './wrap.ts'

/**
 * Patches each copy of a framework as it loads, and those that have loaded already. A package is known by
 * its own manifest and not by its folder, so that aliased and linked installs are found too.
 */
export function hookModules(recorder: Recorder, patches: readonly ModulePatch[]): void {
  const suffixes = patches.flatMap((patch) =>
    [patch.commonJs, patch.esm?.file ?? []].flat().map((file) => ({ patch, suffix: normalize(`/${file}`) })),
  )

  function patched(filename: string, exports: unknown): object | undefined {
    for (const { patch, suffix } of suffixes) {
      if (!filename.endsWith(suffix)) continue
      const directory = filename.slice(0, -suffix.length)
      const { name, version = '' } = readManifest(directory)
      if (name === patch.name && isSupported(recorder, name, version, patch.majorVersions)) {
        return patch.patch(exports as never, directory)
      }
    }
    return undefined
  }

  function inspect(module: Module): void {
    const replaced = module.filename && patched(module.filename, module.exports)
    if (replaced) module.exports = replaced
  }

  const { cache, extensions } = Module.createRequire(process.execPath)
  // Bun never calls `load`.
  if (process.versions.bun) afterMethods(extensions, ['.js'], (_self, [module]) => inspect(module as Module))
  else afterMethods<Module>(Module.prototype, ['load'], inspect)
  for (const module of Object.values(cache)) {
    if (module?.loaded) attempt(() => inspect(module))
  }
  hookEsModules(patches, (filename, exports) => attempt(() => patched(filename, exports)) ?? exports)
}

/** Tells the hub of a framework, and the user of a version that is left untouched. */
export function isSupported(
  recorder: Recorder,
  name: string,
  version: string,
  majorVersions: readonly number[] | undefined,
): boolean {
  if (!majorVersions) return true
  const supported = majorVersions.includes(Number.parseInt(version, 10))
  recorder.announce({ name, version, supported })
  const known =
    majorVersions.length > 1 ? `versions ${majorVersions.join(' and ')} are` : `version ${majorVersions} is`
  if (!supported) notice(`${name} ${version} is not recorded: only ${known} known.`)
  return supported
}

export function readManifest(directory: string): { name?: string; version?: string; dependencies?: object } {
  try {
    return JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'))
  } catch {
    return {}
  }
}
