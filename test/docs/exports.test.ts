import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import * as maps from '../../src/index.ts'
import * as pipeline from '../../src/pipeline/index.ts'

const ENTRY_POINTS = [
  { page: 'docs/maps.md', source: 'src/index.ts', values: Object.keys(maps) },
  {
    page: 'docs/pipeline.md',
    source: 'src/pipeline/index.ts',
    values: Object.keys({ ...pipeline, ...pipeline.extract }),
  },
]

// Every export is a promise, so none may slip in unexplained.
test.each(ENTRY_POINTS)('$page names every export', ({ page, source, values }) => {
  const listed = [...readFileSync(source, 'utf8').matchAll(/\{(.*?)\}/gs)].flatMap(([, names = '']) =>
    names.replaceAll('type ', '').split(/\W+/).filter(Boolean),
  )
  const code = readFileSync(page, 'utf8')
    .replace(/^```.*?^```/gms, '')
    .match(/`.*?`/gs)
  const documented = new Set(code?.join().split(/\W+/))
  expect([...new Set([...values, ...listed])].filter((name) => !documented.has(name))).toEqual([])
})
