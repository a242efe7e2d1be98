import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build, type Rolldown } from 'vite'

const ENTRY = 'virtual:entry'
const root = fileURLToPath(new URL('../src/index.ts', import.meta.url))

export interface Bundle {
  code: string
  gzipped: number
  /** The source files that left code in it. */
  modules: string[]
}

/** What an app's minified browser bundle gains by importing `names` from the package root. */
export async function bundle(names: string[]): Promise<Bundle> {
  const source = `import { ${names} } from ${JSON.stringify(root)}; globalThis.used = { ${names} }`
  const result = await build({
    configFile: false,
    logLevel: 'silent',
    plugins: [
      {
        name: 'entry',
        resolveId: (id) => (id === ENTRY ? id : null),
        load: (id) => (id === ENTRY ? source : null),
      },
    ],
    build: { write: false, target: 'es2023', modulePreload: false, rolldownOptions: { input: ENTRY } },
  })
  const [{ code, moduleIds }] = (result as Rolldown.RolldownOutput).output
  return {
    code,
    gzipped: gzipSync(code, { level: 9 }).length,
    modules: moduleIds.filter((id) => id !== ENTRY),
  }
}
