import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { Worker } from 'node:worker_threads'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import {
  Codec,
  CodecError,
  clone,
  equals,
  key,
  keyFamily,
  restore,
  snapshot,
  TypeMap,
} from '../../src/index.ts'
import { Cart, codec, locale, quota, referrer, seenAt } from './fixtures/session.ts'

const text = readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8')
const serialized = (...entries: object[]) => JSON.stringify({ version: 1, entries })

describe('format version 1', () => {
  test('is read', () => {
    const map = codec.decode(text)
    expect(map.requireMany(locale, seenAt, referrer, quota('uploads'))).toEqual([
      'de',
      new Date('2024-05-01'),
      undefined,
      3,
    ])
    expect(map.require(Cart)).toStrictEqual(Object.assign(new Cart(), { items: ['tea'] }))
  })

  test('is written the same, whether or not it was read or understood', () => {
    const read = codec.decode(text)
    expect(codec.errors(read)).toEqual([])
    for (const map of [read, codec.decode(text)]) expect(codec.encode(map)).toStrictEqual(JSON.parse(text))
    expect(new Codec().encode(new Codec().decode(text))).toStrictEqual(JSON.parse(text))
  })
})

test('any JSON under any key survives a round trip through a program that knows only some keys', () => {
  const member = keyFamily('member')
  const plain = key('plain')
  const older = new Codec().add(plain, { name: 'plain' })
  const newer = new Codec().add(plain, { name: 'plain' }).add(member, { name: 'member' })
  const json = fc.json({ maxDepth: 2 }).map((source) => JSON.parse(source))
  const property = fc.property(json, fc.array(fc.tuple(json, json)), (first, members) => {
    const map = new TypeMap().set(plain, first)
    for (const [argument, value] of members) map.set(member(argument), value)
    const relayed = older.encode(older.decode(JSON.stringify(newer.encode(map))))
    expect(equals(newer.decode(JSON.stringify(relayed)), map)).toBe(true)
  })
  fc.assert(property, { seed: 5, numRuns: 100 })
})

describe('decoding', () => {
  test('happens once, on the first read', () => {
    const decode = vi.fn((json: string) => json)
    const map = new Codec().add(locale, { name: 'locale', decode }).decode(text)
    expect([map.has(locale), map.size, `${clone(new TypeMap(map))}`.length > 0]).toEqual([true, 6, true])
    expect(decode).not.toHaveBeenCalled()
    expect([map.get(locale), map.get(locale), decode.mock.calls.length]).toEqual(['de', 'de', 1])
  })

  test('fails for one key alone, and keeps its data', () => {
    const input = serialized({ name: 'locale', value: 7 }, { name: 'referrer', value: '/' })
    const map = codec.decode(input)
    expect(() => map.get(locale)).toThrow('Cannot decode locale: Expected String, but got number.')
    expect(codec.errors(map).map((error) => error.key)).toEqual([locale])
    expect([map.get(referrer), JSON.stringify(codec.encode(map))]).toEqual(['/', input])
    expect(map.set(locale, 'en').get(locale)).toBe('en')
  })

  test("uses a schema's output", () => {
    const dated = new Codec().add(seenAt, { name: 'seen-at', type: z.coerce.date() })
    expect(dated.decode(text).get(seenAt)).toEqual(new Date('2024-05-01'))
  })

  test("checks a class's fields with a schema, and still gives an instance", () => {
    const strict = (item: z.ZodType) =>
      new Codec().add(Cart, { name: 'cart', type: z.object({ items: z.array(item) }) })
    expect(strict(z.string()).decode(text).get(Cart)).toBeInstanceOf(Cart)
    expect(() => strict(z.number()).decode(text).get(Cart)).toThrow('Cannot decode Cart: Expected zod schema')
  })

  test('another codec writes an unread entry in its own way', () => {
    const numeric = new Codec().add(seenAt, { name: 'seen', encode: (date) => date.getTime() })
    const map = codec.decode(serialized({ name: 'seen-at', value: new Date(5) }))
    expect(numeric.encode(map).entries).toEqual([{ name: 'seen', value: 5 }])
  })

  test('keeps later changes, those in place too, and leaves the input alone', () => {
    const input = JSON.parse(text)
    const map = codec.decode(input).set(locale, 'fr')
    map.require(Cart).items.push('cake')
    map.delete(seenAt)
    const again = codec.decode(codec.encode(map))
    expect([again.get(locale), again.get(Cart)?.items, again.has(seenAt)]).toEqual([
      'fr',
      ['tea', 'cake'],
      false,
    ])
    expect(input).toEqual(JSON.parse(text))
  })

  test('copies, forks and snapshots carry undecoded and unknown entries', () => {
    const map = codec.decode(text)
    const restored = new TypeMap()
    restore(restored, snapshot(map))
    clone(map).require(Cart).items.pop()
    for (const copy of [clone(map), new TypeMap(map), map.fork(), restored]) {
      expect(codec.encode(copy)).toEqual(JSON.parse(text))
      expect(copy.get(locale)).toBe('de')
    }
  })

  test('reads an alias, prefers the current name, and writes that', () => {
    const [old, current] = [
      { name: 'language', value: 'de' },
      { name: 'locale', value: 'fr' },
    ]
    expect(codec.encode(codec.decode(serialized(old))).entries).toEqual([{ name: 'locale', value: 'de' }])
    for (const input of [serialized(old, current), serialized(current, old)]) {
      expect(codec.decode(input).get(locale)).toBe('fr')
    }
  })

  test('treats __proto__ as a field like any other', () => {
    const cart = codec
      .decode('{"version":1,"entries":[{"name":"cart","value":{"__proto__":{"a":1}}}]}')
      .require(Cart)
    expect([cart instanceof Cart, 'a' in cart]).toEqual([true, false])
  })

  test.each([
    ['{', 'Not a serialized map: '],
    ['[]', 'it has no version'],
    ['{"version":2}', 'Cannot read a map of format version 2, only of version 1.'],
    ['{"version":1}', 'no list of entries'],
    [serialized({ value: 1 }), 'entry 0 has no name'],
    [serialized({ name: 'locale' }, { name: 'locale' }), 'two entries for locale'],
  ])('refuses %s', (input, message) => {
    expect(() => codec.decode(input)).toThrow(message)
    expect(() => codec.decode(input)).toThrow(CodecError)
  })
})

describe('encoding', () => {
  const circular: unknown[] = []
  circular.push(circular)

  test.each([
    [{ at: new Date() }, 'value.at is Date'],
    [[1n], 'value[0] is bigint'],
    [[undefined], 'value[0] is undefined'],
    [Number.NaN, 'value is NaN'],
    [circular, 'value[0] is circular'],
  ])('refuses what JSON would mangle: %#', (value, message) => {
    const encode = () => new Codec().add('data', { name: 'data' }).encode(new TypeMap().set('data', value))
    expect(encode).toThrow(`Cannot encode data: ${message}, which JSON cannot hold.`)
  })

  test('refuses a key that was neither added nor omitted', () => {
    const map = new TypeMap().set(locale, 'de')
    expect(() => new Codec().encode(map)).toThrow('Cannot encode locale: the codec does not know this key.')
    expect(new Codec().omit(locale).encode(map).entries).toEqual([])
  })

  test('refuses instances that would not come back', () => {
    class GiftCart extends Cart {}
    class Vault {
      #secret = 1
      reveal = () => this.#secret
    }
    expect(() => codec.encode(new TypeMap().set(Cart, new GiftCart()))).toThrow(
      'GiftCart would not come back',
    )
    expect(() => new Codec().add(Vault, { name: 'vault' })).toThrow('Vault has private fields')
  })

  test('names are explicit, and a clash is an error that changes nothing', () => {
    const some = new Codec().add(locale, { name: 'locale', aliases: ['language'] })
    expect(() => some.add(Cart, {} as never)).toThrow('Cart needs a name')
    expect(() => some.add(locale, { name: 'other' })).toThrow('already has locale')
    expect(() => some.add(referrer, { name: 'from', aliases: ['language'] })).toThrow(
      'Both locale and referrer are to be serialized as "language".',
    )
    expect(some.add(referrer, { name: 'from' })).toBe(some)
  })

  test.each([
    [{ alias: ['language'] }, 'There is no option "alias"'],
    [{ schema: String }, 'There is no option "schema"'],
    [{ aliases: 'language' }, 'The aliases of locale must be an array of names.'],
    [{ aliases: [''] }, 'The aliases of locale must be an array of names.'],
  ])('the options %j are refused', (options, message) => {
    expect(() => new Codec().add(locale, { name: 'locale', ...options } as never)).toThrow(message)
  })
})

test('a map crosses to a worker thread and back', async () => {
  const entry = JSON.stringify(new URL('fixtures/worker.ts', import.meta.url))
  const worker = new Worker(`import('tsx/esm/api').then(({ tsImport }) => tsImport(${entry}, ${entry}))`, {
    eval: true,
    workerData: codec.encode(codec.decode(text)),
  })
  const [reply] = await once(worker, 'message')
  await worker.terminate()
  const map = codec.decode(reply)
  expect([map.require(Cart).items, map.get(quota('uploads')), map.size]).toEqual([['tea', 'cake'], 2, 6])
})
