import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../support/project.ts'
import { snippets } from './snippets.ts'

// There `typemap-devtools` resolves to the build through its exports, as it does for a user.
const folder = project()

function save(name: string, code: string): string {
  writeFileSync(join(folder, name), code)
  return join(folder, name)
}

function compile(files: string[]): string {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    types: ['node'],
    skipLibCheck: true,
    declaration: true,
    noEmit: true,
  }
  const config = save('tsconfig.json', JSON.stringify({ compilerOptions, files }))
  const { stdout, stderr } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', config], {
    encoding: 'utf8',
  })
  return stdout + stderr
}

const examples = snippets().map(
  ([origin, code], index) => [origin, save(`example-${index}.ts`, code)] as const,
)

test.each(examples)('an example in %s gives what it says', async (_origin, file) => {
  await expect(import(file)).resolves.toBeDefined()
})

test('the examples compile against the published types', () => {
  expect(examples.length).toBeGreaterThan(30)
  expect(compile(examples.map(([, file]) => file))).toBe('')
})

test("a wrong order is a compile error that names the key, and a library's steps can be exported", () => {
  const file = save(
    'wrong-order.ts',
    `import { key, keyFamily, TypeMap } from 'typemap-devtools'
    import { before, extract, pipeline } from 'typemap-devtools/pipeline'
    export class Session { id = 0 }
    export const user = key('user').of<string>()
    export const tenant = key('tenant').of<string>()
    export const shard = keyFamily('shard').of<number, string>()
    export const map = new TypeMap().set(shard(1), 'eu')
    export const body = extract.result(extract.tuple(extract.form(), extract.state<number>(), extract.parts()))
    export const signIn = before({ provides: [user] }, () => {})
    export const base = pipeline().use(signIn)
    base.use(before({ requires: [tenant] }, () => {}))
    base.handle([extract.extension(Session)], () => new Response())`,
  )
  const errors = compile([file]).split(/^(?=\S)/m)
  expect(errors).toEqual([
    expect.stringContaining('No earlier step provides tenant'),
    expect.stringMatching(/No earlier step provides.*typeof Session/),
  ])
})
