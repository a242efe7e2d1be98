import { expect, test } from 'vitest'
import { key, TypeMap } from '../../src/index.ts'

test('sets, reads and deletes a value', () => {
  const user = key('user')
  const map = new TypeMap().set(user, 'ada')
  expect([map.get(user), map.require(user), map.has(user)]).toEqual(['ada', 'ada', true])
  expect([map.delete(user), map.delete(user), map.has(user)]).toEqual([true, false, false])
  expect(() => map.require(user)).toThrow('No value for user. Present: nothing.')
})
