import { expect, it } from 'vitest'
import { diffTrees, valueTree } from '../../panel/inspector/value-tree.ts'
import type { Snapshot } from '../../src/trace/snapshot.ts'

const object = (fields: Record<string, Snapshot>): Snapshot => ({
  type: 'object',
  fields: Object.entries(fields),
})

it.each<[Snapshot, string]>([
  ['tea', '"tea"'],
  [null, 'null'],
  [{ type: 'bigint', text: '1n' }, '1n'],
  [{ type: 'redacted', of: 'string', tag: 0 }, '‹redacted string›'],
  [{ type: 'array', items: [1], more: 99 }, 'Array(100)'],
  [{ type: 'object', className: 'Session', fields: [] }, 'Session {}'],
])('shows %j as %s', (value, text) => {
  expect(valueTree(value).text).toBe(text)
})

it('compares two objects field by field', () => {
  const [root] = diffTrees(
    object({ id: 'acme', plan: 'team' }),
    object({ id: 'globex', plan: 'team', owner: null }),
  )
  expect(root?.children.map(({ change, name, text }) => [change, name, text])).toEqual([
    ['removed', 'id', '"acme"'],
    ['added', 'id', '"globex"'],
    [undefined, 'plan', '"team"'],
    ['added', 'owner', 'null'],
  ])
})

it('shows values of different types whole', () => {
  expect(diffTrees('acme', object({ id: 'acme' })).map(({ change }) => change)).toEqual(['removed', 'added'])
})
