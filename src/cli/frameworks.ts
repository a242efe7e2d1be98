import { join } from 'node:path'
import { nearestWith } from '../config/folders.ts'
import { readJson } from '../config/text-file.ts'

export interface Framework {
  /** Its package. */
  readonly name: string
  /** As in `typemap-devtools/<entry>`. */
  readonly entry: string
  /** How `instrument` is called for it. */
  readonly line: string
}

export const FRAMEWORKS: readonly Framework[] = [
  { name: 'express', entry: 'express', line: 'const app = instrument(express())' },
  { name: 'koa', entry: 'koa', line: 'const app = instrument(new Koa())' },
  { name: 'hono', entry: 'hono', line: 'const app = instrument(new Hono())' },
  { name: 'fastify', entry: 'fastify', line: 'const app = instrument(Fastify())' },
  { name: 'react-router', entry: 'react-router', line: 'createStaticHandler(instrument(routes))' },
  { name: '@connectrpc/connect', entry: 'connect', line: 'connectNodeAdapter(instrument({ routes }))' },
]

/** Those that can be loaded from the working directory. */
export function installedFrameworks(): (Framework & { version: string })[] {
  return FRAMEWORKS.flatMap((framework) => {
    const manifest = join('node_modules', framework.name, 'package.json')
    const folder = nearestWith(manifest, process.cwd())
    return folder
      ? [{ ...framework, version: String(Object(readJson(join(folder, manifest), manifest)).version) }]
      : []
  })
}
