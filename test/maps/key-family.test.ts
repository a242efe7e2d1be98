import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { entriesOf, keyFamily, TypeMap } from '../../src/index.ts'

const service = keyFamily<unknown, string>('service')

test('members are equal by their argument', () => {
  expect(service(3)).toBe(service(3))
  expect(service({ zone: 'eu', ids: [1] })).toBe(service({ ids: [1], zone: 'eu' }))
  expect(new Set([service(3), service(4), service('3'), keyFamily('service')(3)]).size).toBe(4)
})

test('changing an argument afterwards does not change the key', () => {
  const cell = [1, 2]
  const map = new TypeMap().set(service(cell), 'here')
  cell.push(3)
  expect(map.getMany(service([1, 2]), service(cell))).toEqual(['here', undefined])
})

test('members are named after their argument, and share options', () => {
  const hits = keyFamily<string, number>('hits', { default: () => 0 })
  expect([hits('/').name, hits('/').argument, new TypeMap().get(hits('/'))]).toEqual(['hits("/")', '/', 0])
})

test('a family selects its own members', () => {
  const map = new TypeMap().set(service(3), 'mail').set(keyFamily('other')(3), 'x').set('name', 'y')
  expect(entriesOf(map, service).map(([key, value]) => `${key} ${value}`)).toEqual(['service(3) mail'])
})

test('a family that was not called is no key', () => {
  expect(() => new TypeMap().get(service as never)).toThrow('but got function')
})

test('only members that something holds are kept', async () => {
  setFlagsFromString('--expose-gc')
  const map = new TypeMap().set(service('held'), 'value')
  const unheld = new WeakRef(service('unheld'))
  await setImmediate()
  runInNewContext('gc')()
  expect([unheld.deref(), map.get(service('held'))]).toEqual([undefined, 'value'])
})
