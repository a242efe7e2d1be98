import { inspect } from 'node:util'
import { describe, expect, test, vi } from 'vitest'
import { asReadonly, foldLayers, key, MissingKeyError, TypeMap } from '../../src/index.ts'

const user = key<string | undefined>('user')
const count = key<number>('count')

class UserId {
  constructor(readonly id: number) {}
}

describe('one value per key', () => {
  test('sets, reads and deletes a value', () => {
    const map = new TypeMap().set(user, 'ada')
    expect([map.get(user), map.require(user), map.has(user), map.size]).toEqual(['ada', 'ada', true, 1])
    expect([map.delete(user), map.delete(user), map.has(user), map.size]).toEqual([true, false, false, 0])
  })

  test('keeps two keys of one name apart', () => {
    expect(new TypeMap().set(user, 'ada').get(key('user'))).toBeUndefined()
  })

  test('stores an instance under its own class', () => {
    class AdminId extends UserId {}
    const map = new TypeMap()
    expect(map.insert(new UserId(7))).toBeUndefined()
    expect(map.insert(new UserId(8))).toEqual(new UserId(7))
    map.insert(new AdminId(1))
    expect([map.require(UserId).id, map.require(AdminId).id]).toEqual([8, 1])
  })

  test('a stored undefined is not a miss', () => {
    const locale = key<string | undefined>('locale', { default: () => 'en' })
    const map = new TypeMap().set(locale, undefined)
    expect([map.has(locale), map.require(locale), map.getOrInsert(locale, 'de')]).toEqual([
      true,
      undefined,
      undefined,
    ])
    expect(map.setIfAbsent(locale, 'de')).toBe(false)
  })

  test('a default is made afresh for each read and is not stored', () => {
    const tags = key('tags', { default: (): string[] => [] })
    const map = new TypeMap()
    map.get(tags).push('lost')
    expect([map.get(tags), map.require(tags), map.has(tags)]).toEqual([[], [], false])
    expect(map.update(tags, (list) => [...list, 'kept'])).toEqual(['kept'])
  })

  test('computes only what is absent, and stores nothing when that throws', () => {
    const map = new TypeMap()
    expect(() => map.getOrInsertComputed(count, () => JSON.parse('{'))).toThrow(SyntaxError)
    const compute = vi.fn(() => 1)
    expect([map.getOrInsertComputed(count, compute), map.getOrInsertComputed(count, compute)]).toEqual([1, 1])
    expect(compute.mock.calls).toEqual([[count]])
  })

  test('a copy is shallow and independent', () => {
    const original = new TypeMap().set(count, 1).set(UserId, new UserId(7))
    const copy = new TypeMap(original).set(count, 2)
    expect(original.get(count)).toBe(1)
    expect(copy.get(UserId)).toBe(original.get(UserId))
  })

  test('starts from pairs, as a Map does', () => {
    expect([...new TypeMap(Object.entries({ port: 80 })).extend(new Map([[1, 'one']]))]).toEqual([
      ['port', 80],
      [1, 'one'],
    ])
  })

  test('reads several keys at once', () => {
    const map = new TypeMap().set(count, 1)
    expect(map.getMany(count, user)).toEqual([1, undefined])
    expect(map.requireMany(count)).toEqual([1])
    expect(() => map.requireMany(count, user)).toThrow('No value for user')
  })

  test('iteration skips what is deleted meanwhile', () => {
    const map = new TypeMap().set('a', 1).set('b', 2).set('c', 3)
    const seen: unknown[] = []
    map.forEach((value, name) => {
      seen.push([name, value])
      map.delete('b')
    })
    expect(seen).toEqual([
      ['a', 1],
      ['c', 3],
    ])
  })

  test('prints keys and no values', () => {
    const map = new TypeMap().set(user, 'secret').set(UserId, new UserId(7)).set(3, 'secret')
    for (const text of [`${map}`, inspect(map), inspect(asReadonly(map))]) {
      expect(text).toBe('TypeMap {user, UserId, 3}')
    }
  })
})

describe('require', () => {
  test.each([
    [[], 'No value for userId. Present: nothing.'],
    [['locale', 'db'], 'No value for userId. Present: locale, db.'],
    [['userID'], 'No value for userId. Present: userID. Did you mean userID?'],
    [['user_id'], 'No value for userId. Present: user_id. Did you mean user_id?'],
    [['user'], 'No value for userId. Present: user. Did you mean user?'],
    [['userId'], 'Another key is named userId: is it defined or loaded twice?'],
  ])('with %j present', (names, message) => {
    const wanted = key('userId')
    const map = names.reduce((map, name) => map.set(key(name), 1), new TypeMap())
    expect(() => map.require(wanted)).toThrow(message)
    expect(() => map.require(wanted)).toThrow(expect.objectContaining({ key: wanted }))
    expect(() => map.require(wanted)).toThrow(MissingKeyError)
  })
})

describe('bad input', () => {
  test.each([undefined, null, {}, () => 1, true, Symbol('id')])('%s is no key', (bad) => {
    for (const map of [new TypeMap(), new TypeMap().set('table', 1)]) {
      for (const method of ['get', 'has', 'set', 'delete', 'unset'] as const) {
        expect(() => Reflect.apply(map[method], map, [bad])).toThrow(
          'Expected a key, class, string or number',
        )
      }
    }
  })

  test.each([{}, Object.create(null), 'text', null, UserId])('%o is no instance', (bad) => {
    expect(() => new TypeMap().insert(bad)).toThrow('Expected a class instance')
  })

  test('a key needs a name, and its default a function', () => {
    expect(() => key('')).toThrow('A key needs a name.')
    expect(() => key('retries', { default: 3 as never })).toThrow(
      'The default of retries must be a function.',
    )
  })
})

describe('forks', () => {
  test('see the parent as it changes, and never change it', () => {
    const parent = new TypeMap().set(user, 'ada')
    const fork = parent.fork().set(user, 'bob')
    parent.set(count, 1)
    expect(fork.getMany(user, count)).toEqual(['bob', 1])
    fork.clear()
    expect([fork.size, ...parent.values()]).toEqual([0, 'ada', 1])
  })

  test('tell explicitly unset from not set here', () => {
    const parent = new TypeMap()
    const fork = parent.fork().unset(user)
    expect([fork.status(user), fork.status(count)]).toEqual(['unset', 'absent'])
    parent.set(user, 'ada').set(count, 1)
    expect([fork.get(user), fork.status(count), parent.status(count)]).toEqual([
      undefined,
      'inherited',
      'set',
    ])
    expect(fork.inherit(user).get(user)).toBe('ada')
  })

  test('fold from the outermost layer, or from the last unset', () => {
    const list = (map: TypeMap) => foldLayers(map, count, (all: number[], value) => [...all, value], [])
    const middle = new TypeMap().set(count, 1).fork()
    const inner = middle.fork().set(count, 2).fork().set(count, 3)
    expect(list(inner)).toEqual([1, 2, 3])
    middle.unset(count)
    expect([list(inner), list(middle)]).toEqual([[2, 3], []])
  })

  test('go to any depth', () => {
    let map = new TypeMap().set(count, 1)
    for (let depth = 0; depth < 50_000; depth++) map = map.fork()
    expect([map.get(count), map.size]).toEqual([1, 1])
  })
})

test('a read-only view is live and has nothing to write with', () => {
  const map = new TypeMap()
  const view = asReadonly(map)
  map.set(count, 1)
  expect([view.get(count), view.size, [...view]]).toEqual([1, 1, [[count, 1]]])
  expect(['set', 'delete', 'clear', 'take', 'update'].filter((name) => name in view)).toEqual([])
  view.fork().set(count, 2)
  expect(map.get(count)).toBe(1)
})
