// Gives each CommonJS file the declarations of its ES module twin.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

for (const name of readdirSync('dist', { recursive: true })) {
  if (!name.endsWith('.d.ts')) continue
  const path = join('dist', name)
  const declarations = readFileSync(path, 'utf8').replace(/(["']\.{1,2}\/[^"']*)\.[jt]s(["'])/g, '$1.cjs$2')
  writeFileSync(path.replace(/ts$/, 'cts'), declarations)
}
