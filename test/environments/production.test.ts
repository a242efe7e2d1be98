import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { node, project, ROOT } from '../support/project.ts'

test.each([
  ['production', false],
  ['development', true],
])('a browser bundle for %s holds the recorder: %s', async (mode, holdsIt) => {
  const cwd = project({
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `
      import 'typemap-devtools/register'
      import { key, TypeMap } from 'typemap-devtools'
      import { instrument } from 'typemap-devtools/react-router'
      console.log(new TypeMap().set(key('member'), 1), instrument([]))`,
  })
  const { code, stderr } = await node([join(ROOT, 'node_modules/vite/bin/vite.js'), 'build'], {
    cwd,
    env: { NODE_ENV: mode },
  })
  expect(code, stderr).toBe(0)
  const assets = join(cwd, 'dist/assets')
  const bundle = readdirSync(assets)
    .map((file) => readFileSync(join(assets, file), 'utf8'))
    .join('')
  expect(bundle.includes('captureStackTrace')).toBe(holdsIt)
  expect(bundle.length < 15_000).toBe(!holdsIt)
})
