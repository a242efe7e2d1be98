// Packs the built extension for the Chrome Web Store.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { zipSync } from 'fflate'

const FOLDER = 'dist/extension'

const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'))
// The store refuses a manifest that has a key: it keeps the item's key itself.
const { key: _key, ...manifest } = JSON.parse(readFileSync(join(FOLDER, 'manifest.json'), 'utf8'))
if (manifest.version !== version) {
  throw new Error(`manifest.json is at version ${manifest.version}, and package.json at ${version}.`)
}

const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
  .filter((file) => !file.startsWith('.') && statSync(join(FOLDER, file)).isFile())
  .map((file) => [file.replaceAll(sep, '/'), readFileSync(join(FOLDER, file))])
const contents = {
  ...Object.fromEntries(files),
  'manifest.json': Buffer.from(JSON.stringify(manifest, null, 2)),
}

const path = process.argv[2] ?? `${name}-${version}.zip`
writeFileSync(path, zipSync(contents, { level: 9 }))
console.log(path)
