// Run by a recorder that no command has given its settings. They come last, after whatever the config prints.
import { loadConfig } from './load.ts'
import { settingsOf } from './settings.ts'
import { causeOf } from './text-file.ts'

try {
  const settings = settingsOf(await loadConfig(process.cwd()))
  process.stdout.write(`\n${JSON.stringify(settings)}`, () => process.exit(0))
} catch (error) {
  process.stderr.write(causeOf(error), () => process.exit(1))
}
