import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import {
  asReadonly,
  type ByMarker,
  Codec,
  clone,
  entriesOf,
  getOrInsertAsync,
  type Key,
  key,
  keyFamily,
  TypeMap,
  updateAsync,
  valuesOf,
} from '../../src/index.ts'

const name = key<string>('name')
const retries = key('retries', { default: () => 3 })
const map = new TypeMap()

class UserId {
  id = 0
}

test('the key carries the type', () => {
  expectTypeOf(map.get(name)).toEqualTypeOf<string | undefined>()
  expectTypeOf(map.require(name)).toEqualTypeOf<string>()
  expectTypeOf(map.get(retries)).toEqualTypeOf<number>()
  expectTypeOf(map.get(UserId)).toEqualTypeOf<UserId | undefined>()
  expectTypeOf(map.get('port')).toEqualTypeOf<unknown>()
  expectTypeOf(map.take(retries)).toEqualTypeOf<number | undefined>()
  expectTypeOf(map.getMany(name, retries)).toEqualTypeOf<[string | undefined, number]>()
  expectTypeOf(map.requireMany(name, UserId)).toEqualTypeOf<[string, UserId]>()
  expectTypeOf(getOrInsertAsync(map, name, async () => 'ada')).toEqualTypeOf<Promise<string>>()
  expectTypeOf(clone(map)).toEqualTypeOf<TypeMap>()
  // @ts-expect-error a number is not a string
  map.set(name, 1)
  // @ts-expect-error nor is undefined
  map.set(name, undefined)
  // @ts-expect-error the value may be absent
  map.update(name, (value) => value.trim())
  // @ts-expect-error the update changes the type
  updateAsync(map, retries, async (value) => `${value}`)
  // @ts-expect-error an object is no key
  map.get({ name: 'name' })
  // @ts-expect-error a view cannot be written
  asReadonly(map).set(name, 'ada')
  // @ts-expect-error decode gives another type
  new Codec().add(name, { name: 'name', decode: () => 1 })
})

test('code can be generic over the value type and the name', () => {
  async function exercise<T, Name extends string>(key: Key<T, Name>, value: T): Promise<T[]> {
    map.set(key, value).setIfAbsent(key, value)
    new Codec().add(key, { name: 'any', decode: () => value })
    // @ts-expect-error a string may be no T
    map.set(key, 'text')
    return [
      map.require(key),
      map.replace(key, value) ?? value,
      map.getOrInsert(key, value),
      map.update(key, (old) => old ?? value),
      await getOrInsertAsync(map, key, async () => value),
      ...valuesOf(map, key),
    ]
  }
  expectTypeOf(exercise(name, 'ada')).toEqualTypeOf<Promise<string[]>>()
})

test('a runtime type gives its static type', () => {
  expectTypeOf(map.get('a', String)).toEqualTypeOf<string | undefined>()
  expectTypeOf(map.require('a', BigInt)).toEqualTypeOf<bigint>()
  expectTypeOf(map.require('a', Boolean)).toEqualTypeOf<boolean>()
  expectTypeOf(map.require('a', Date)).toEqualTypeOf<Date>()
  expectTypeOf(map.require('a', z.object({ id: z.number() }))).toEqualTypeOf<{ id: number }>()
  expectTypeOf(map.require('a', (value): value is 1 => value === 1)).toEqualTypeOf<1>()
  expectTypeOf(valuesOf(map, Number)).toEqualTypeOf<number[]>()
})

test('a key implements only interfaces that its values have', () => {
  const identified = key<{ id: number }>('identified')
  key<UserId>('user', { implements: [identified] })
  expectTypeOf(valuesOf(map, identified)).toEqualTypeOf<{ id: number }[]>()
  // @ts-expect-error a string has no id
  key<string>('text', { implements: [identified] })
})

test('a family has one argument type, and a value type for each marker', () => {
  const host = keyFamily<number, string>('host')
  expectTypeOf(map.require(host(1))).toEqualTypeOf<string>()
  expectTypeOf(valuesOf(map, host)).toEqualTypeOf<string[]>()
  expectTypeOf(entriesOf(map, host).map(([member]) => member.argument)).toEqualTypeOf<number[]>()
  // @ts-expect-error the argument is a number
  host('1')

  const service = keyFamily<number, ByMarker<{ ports: number; hosts: string }>>('service')
  const ports = new TypeMap<unknown, 'ports'>()
  const hosts = new TypeMap<unknown, 'hosts'>()
  expectTypeOf(ports.require(service(1))).toEqualTypeOf<number>()
  expectTypeOf(valuesOf(hosts, service)).toEqualTypeOf<string[]>()
  // @ts-expect-error here it is a number
  ports.set(service(1), 'localhost')
  // @ts-expect-error an unmarked map has no type for it
  map.set(service(1), 80)
  // @ts-expect-error the markers differ
  ports.extend(hosts)
})

test('a bound holds for every way in', () => {
  const bounded = new TypeMap<{ id: number }>()
  bounded.set('a', { id: 1 }).insert(new UserId())
  expectTypeOf([...bounded.values()]).toEqualTypeOf<{ id: number }[]>()
  // @ts-expect-error a string has no id
  bounded.set(name, 'ada')
  // @ts-expect-error nor has a date
  bounded.insert(new Date())
  // @ts-expect-error nor has a number
  bounded.getOrInsert('a', 1)
  // @ts-expect-error an unbounded map may hold anything
  bounded.extend(map)
})
