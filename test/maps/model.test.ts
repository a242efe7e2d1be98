import fc from 'fast-check'
import { expect, test } from 'vitest'
import { key, keyFamily, type MapKey, TypeMap } from '../../src/index.ts'

const family = keyFamily('family')
// More tokens than the array holds and than there are bits, so that every storage path is taken.
const tokens = Array.from({ length: 70 }, (_, index) => key(`key${index % 50}`))
const others = [class A {}, class B {}, 'a', '1', 1, Number.NaN, family(1), family([1])]

type Model = Map<MapKey, unknown>
type Operation = (
  map: TypeMap,
  model: Model,
  key: 'a',
  value: unknown,
) => [actual: unknown, expected: unknown]

const isEven = (value: unknown) => Number(value) % 2 === 0
const orInsert = (model: Model, key: MapKey, value: unknown) =>
  (model.has(key) ? model : model.set(key, value)).get(key)
const after = <T>(result: T, _effect: unknown) => result

const set: Operation = (map, model, key, value) => [map.set(key, value).size, model.set(key, value).size]
const operations: Record<string, Operation> = {
  set,
  has: (map, model, key) => [map.has(key), model.has(key)],
  delete: (map, model, key) => [map.delete(key), model.delete(key)],
  take: (map, model, key) => [map.take(key), after(model.get(key), model.delete(key))],
  replace: (map, model, key, value) => [
    map.replace(key, value),
    after(model.get(key), model.set(key, value)),
  ],
  getOrInsert: (map, model, key, value) => [map.getOrInsert(key, value), orInsert(model, key, value)],
  setIfAbsent: (map, model, key, value) => [
    map.setIfAbsent(key, value),
    after(!model.has(key), orInsert(model, key, value)),
  ],
  update: (map, model, key) => [map.update(key, isEven), model.set(key, isEven(model.get(key))).get(key)],
  deleteIf: (map, model, key) => [map.deleteIf(key, isEven), isEven(model.get(key)) && model.delete(key)],
  extend: (map, model, key, value) => [
    map.extend(new TypeMap().set(key, value)).size,
    model.set(key, value).size,
  ],
  updateAll(map, model) {
    for (const [key, value] of model) model.set(key, isEven(value))
    return [map.updateAll(isEven).size, model.size]
  },
  retain(map, model) {
    for (const [key, value] of model) if (!isEven(value)) model.delete(key)
    return [map.retain(isEven).size, model.size]
  },
  clear: (map, model) => [map.clear(), model.clear()],
}

function scripts(keys: MapKey[]) {
  const name = fc.oneof(
    { weight: 3, arbitrary: fc.constant('set') },
    { weight: 2, arbitrary: fc.constantFrom(...Object.keys(operations)) },
  )
  const step = fc.tuple(
    fc.boolean(),
    name,
    fc.constantFrom(...keys),
    fc.option(fc.nat(9), { nil: undefined }),
  )
  return fc.array(step, { maxLength: 120, size: 'max' })
}

const positions = new Map([...tokens, ...others].map((key, index) => [key as MapKey, index]))
const numbered = (entries: Iterable<[MapKey, unknown]>) =>
  [...entries].map(([key, value]) => [positions.get(key), value])

test.each([
  ['a few tokens', [...tokens.slice(0, 4), ...tokens.slice(30, 34)]],
  ['many tokens', tokens],
  ['keys of every kind', [...tokens.slice(0, 6), ...others]],
])('two maps that share %s behave like two Maps', (_, keys) => {
  const property = fc.property(scripts(keys), (script) => {
    const left = [new TypeMap(), new Map()] as const
    const right = [new TypeMap(), new Map()] as const
    for (const [side, name, key, value] of script) {
      const [map, model] = side ? left : right
      const [actual, expected] = operations[name]?.(map, model, key as 'a', value) ?? []
      expect([actual, map.get(key)]).toEqual([expected, model.get(key)])
    }
    for (const [map, model] of [left, right]) expect(numbered(map)).toEqual(numbered(model))
  })
  fc.assert(property, { seed: 1, numRuns: 100 })
})

test('a fork behaves like a copy, and leaves its parent alone', () => {
  const keys = [...tokens.slice(0, 6), ...others]
  const property = fc.property(fc.subarray(keys), scripts(keys), (inherited, script) => {
    const parent = inherited.reduce((map: TypeMap, key) => map.set(key as 'a', 2), new TypeMap())
    const before = numbered(parent)
    const [fork, model] = [parent.fork(), new Map(parent)]
    for (const [, name, key, value] of script) {
      const [actual, expected] = operations[name]?.(fork, model, key as 'a', value) ?? []
      expect(actual).toEqual(expected)
    }
    expect(numbered(fork).sort()).toEqual(numbered(model).sort())
    expect(numbered(parent)).toEqual(before)
  })
  fc.assert(property, { seed: 2, numRuns: 100 })
})
