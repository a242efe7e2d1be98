import { notice } from '../../recorder/guard.ts'
import { later } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Adapter } from './adapter.ts'
import { readManifest } from './module-hook.ts'

const PRELOAD = /typemap-devtools\/register|register\.cjs/
const PATIENCE = 1_000

/** An ES module's imports are all loaded before its first line runs, which is too early for our hooks. */
export function explainLateImport(recorder: Recorder, adapters: readonly Adapter[]): void {
  if (PRELOAD.test(`${process.execArgv} ${process.env.NODE_OPTIONS} ${process.env.BUN_OPTIONS}`)) return
  later(() => {
    const { dependencies = {} } = readManifest(process.cwd())
    const { frameworks } = recorder.definitions.process
    for (const { framework, modules } of adapters) {
      const [{ name = '', esm = undefined } = {}] = modules
      if (!esm || !(name in dependencies) || frameworks.some((seen) => name.endsWith(seen.name))) continue
      notice(
        `${name} is not recorded if it was imported beside the recorder. Start Node with ` +
          `--import typemap-devtools/register, or use instrument() from typemap-devtools/${framework}.`,
      )
    }
  }, PATIENCE)
}
