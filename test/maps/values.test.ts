import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import {
  asReadonly,
  clone,
  defineBehavior,
  equals,
  format,
  hash,
  key,
  restore,
  snapshot,
  TypeMap,
} from '../../src/index.ts'

class Metres {
  constructor(public value: number) {}
}
class Feet {
  constructor(public value: number) {}
}
class Vault {
  #secret: string
  constructor(secret: string) {
    this.#secret = secret
  }
  reveal() {
    return this.#secret
  }
}

const samples: [string, (n: number) => object][] = [
  ['{ a: [1n] }', (n) => ({ a: [BigInt(n)] })],
  ['Metres { value: 1 }', (n) => new Metres(n)],
  ['Feet { value: 1 }', (n) => new Feet(n)],
  ['{ value: 1 }', (n) => ({ value: n })],
  ['[1]', (n) => [n]],
  ['Set [{ n: 1 }]', (n) => new Set([{ n }])],
  ['Map { "a" => [1] }', (n) => new Map([['a', [n]]])],
  ['Date(1970-01-01T00:00:00.001Z)', (n) => new Date(n)],
  ['RegExp(/1/g)', (n) => new RegExp(`${n}`, 'g')],
  ['URL(http://localhost/1)', (n) => new URL(`http://localhost/${n}`)],
  ['URLSearchParams(n=1)', (n) => new URLSearchParams({ n: `${n}` })],
  ['Buffer(1 bytes)', (n) => Buffer.from([n])],
  ['Float64Array(8 bytes)', (n) => new Float64Array([n])],
  ['DataView(1 bytes)', (n) => new DataView(new Uint8Array([0, n]).buffer, 1)],
  ['ArrayBuffer(1 bytes)', (n) => new Uint8Array([n]).buffer],
  ['RangeError: 1', (n) => new RangeError(`${n}`)],
  ['TypeMap {n}', (n) => new TypeMap().set('n', n)],
]

describe('by structure', () => {
  test.each(samples)('%s', (text, make) => {
    const copy = clone(make(1))
    expect([equals(make(1), copy), equals(make(1), make(2))]).toEqual([true, false])
    expect([hash(make(1)) === hash(copy), hash(make(1)) === hash(make(2))]).toEqual([true, false])
    expect(format(copy)).toBe(text)
    expect(samples.filter(([, other]) => equals(make(1), other(1)))).toHaveLength(1)
  })

  test('a clone is equal, hashes alike and is another object', () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withNullPrototype: true,
      withSparseArray: true,
    })
    const property = fc.property(fc.array(anything, { maxLength: 4 }), (value) => {
      const copy = clone(value)
      expect(copy).toStrictEqual(value)
      expect([copy === value, equals(copy, value), hash(copy)]).toEqual([false, true, hash(value)])
    })
    fc.assert(property, { seed: 3, numRuns: 200 })
  })

  test('order does not matter in objects, sets and maps', () => {
    const a = [{ x: 1, y: 0 }, new Set([[1], [2]]), new TypeMap().set('a', 1).set('b', 2)]
    const b = [{ y: -0, x: 1 }, new Set([[2], [1]]), asReadonly(new TypeMap().set('b', 2).fork().set('a', 1))]
    expect([equals(a, b), hash(a)]).toEqual([true, hash(b)])
    expect(equals(new Set([[1], [1]]), new Set([[1], [2]]))).toBe(false)
  })

  test('a clone of frozen defaults can be changed', () => {
    const copy = clone(Object.freeze({ tags: Object.freeze(['a']) })) as { tags: string[] }
    copy.tags.push('b')
    copy.tags = [...copy.tags, 'c']
    expect(copy).toEqual({ tags: ['a', 'b', 'c'] })
  })

  test('cycles end, and sharing is kept', () => {
    const node: Record<string, unknown> = { list: [] }
    Object.assign(node, { self: node, again: node.list })
    const copy = clone(node)
    expect([copy.self === copy, copy.again === copy.list, copy.list === node.list]).toEqual([
      true,
      true,
      false,
    ])
    expect([equals(node, copy), hash(node)]).toEqual([true, hash(copy)])
    expect(format(node)).toBe('{ list: [], self: [circular], again: [] }')
  })

  test.each([
    () => new Vault('a'),
    () => Promise.resolve(),
    () => new WeakMap(),
    () => () => 1,
    () => key('k'),
  ])('what hides its state is shared and equals only itself: %s', (make) => {
    const value = make()
    expect([clone([value])[0] === value, equals(value, make())]).toEqual([true, false])
  })
})

describe('overrides', () => {
  test('per class, subclasses included', () => {
    class Open extends Vault {}
    class Wide extends Open {}
    defineBehavior(Open, {
      equals: (a, b) => a.reveal() === b.reveal(),
      clone: (vault) => new Open(vault.reveal()),
      format: () => 'Open(…)',
    })
    const vault = new Open('a')
    expect([clone(vault) === vault, equals([vault], clone([vault])), hash(vault)]).toEqual([
      false,
      true,
      hash(clone(vault)),
    ])
    expect([format({ wide: new Wide('a') }), equals(vault, new Wide('a'))]).toEqual([
      '{ wide: Open(…) }',
      false,
    ])
  })

  test('per key, in whole maps and for single values', () => {
    const email = key<string>('email', {
      equals: (a, b) => a.toLowerCase() === b.toLowerCase(),
      format: () => '***',
    })
    const pool = key<object>('pool', { clone: (same) => same })
    const shared = {}
    const [a, b] = ['A@x', 'a@X'].map((text) => new TypeMap().set(email, text).set(pool, shared)) as [
      TypeMap,
      TypeMap,
    ]
    expect([equals(a, b), hash(a), equals('A', 'a', email), equals('A', 'a')]).toEqual([
      true,
      hash(b),
      true,
      false,
    ])
    expect([clone(a).get(pool) === shared, format('a@x', email)]).toEqual([true, '***'])
  })

  test("a key's override holds although another key shares the value", () => {
    const pool = key<object>('pool', { clone: (same) => same })
    const shared = {}
    expect(clone(new TypeMap().set('other', shared).set(pool, shared)).get(pool)).toBe(shared)
  })
})

describe('snapshot and restore', () => {
  const cart = key<string[]>('cart')

  test('undo deep changes, additions and deletions, more than once', () => {
    const map = new TypeMap().set(cart, ['tea']).set('gone', 1)
    const saved = snapshot(map)
    for (const _ of [1, 2]) {
      map.require(cart).push('cake')
      map.set('added', 1).delete('gone')
      restore(map, saved)
      expect([...map.values()]).toEqual([['tea'], 1])
    }
  })

  test('leave what a fork inherits with its parent', () => {
    const parent = new TypeMap().set(cart, []).set('hidden', 1)
    const fork = parent.fork().unset('hidden')
    const saved = snapshot(fork)
    fork.set(cart, ['own']).inherit('hidden')
    restore(fork, saved)
    expect(fork.get(cart)).toBe(parent.get(cart))
    expect([fork.status(cart), fork.status('hidden')]).toEqual(['inherited', 'unset'])
  })
})
