import { join } from 'node:path'
import { nearestWith } from '../../config/folders.ts'
import { readJson } from '../../config/text-file.ts'
import { Hub } from '../../hub/hub.ts'
import type { Process } from '../../trace/model.ts'
import { recordQuietly } from '../record-quietly.ts'
import type { Observation } from './observation.ts'

const FRAMEWORKS = ['express', 'koa', 'hono', 'fastify', 'react-router', '@connectrpc/connect']
/** Fastify shows itself only when an app is made. */
const PROBE = `for (const name of process.argv.slice(1)) import(name).then((loaded) => loaded.fastify?.()).catch(() => {})`

/** Loads each installed framework under the recorder, which tries the whole way from a process to the hub. */
export async function examineFrameworks(): Promise<Observation[]> {
  const installed = FRAMEWORKS.flatMap((name) => {
    const manifest = join('node_modules', name, 'package.json')
    const folder = nearestWith(manifest, process.cwd())
    return folder
      ? [{ name, version: String(Object(readJson(join(folder, manifest), manifest)).version) }]
      : []
  })
  if (installed.length === 0) {
    const advice = "Run this in the app's own folder, after its install."
    return [['caution', `None of ${FRAMEWORKS.join(', ')} is installed here. ${advice}`]]
  }
  const hub = new Hub({ cwd: process.cwd() })
  await recordQuietly([process.execPath, '--eval', PROBE, ...installed.map(({ name }) => name)], hub, {
    config: {},
    stdout: 2,
  })
  const hooked = hub.processes.flatMap(({ frameworks }) => frameworks)
  return installed.map(({ name, version }) =>
    verdictOn(
      `${name} ${version}`,
      hooked.find((one) => one.name === name),
    ),
  )
}

function verdictOn(framework: string, hooked: Process['frameworks'][number] | undefined): Observation {
  if (!hooked) return ['caution', `${framework} is installed, but was not recognised when it was loaded.`]
  return hooked.supported
    ? ['ok', `${framework} is installed, and can be recorded.`]
    : ['caution', `${framework} is installed, and that version is not supported.`]
}
