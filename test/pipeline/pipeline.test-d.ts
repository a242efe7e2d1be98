import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import { type Key, key, keyFamily } from '../../src/index.ts'
import { before, extract, group, jobPipeline, middleware, pipeline } from '../../src/pipeline/index.ts'
import { ok } from './support.ts'

const user = key('user').of<string>()
const tenant = key('tenant').of<string>()
const signIn = before({ provides: [user] }, ({ extensions }) => extensions.set(user, 'ada'))
const findTenant = before({ requires: [user], provides: [tenant] }, () => {})

test('a provided key is not optional, and others still are', () => {
  middleware({ requires: [user] }, ({ extensions }, next) => {
    expectTypeOf(extensions.get(user)).toEqualTypeOf<string>()
    expectTypeOf(extensions.get(tenant)).toEqualTypeOf<string | undefined>()
    return next()
  })
  pipeline({ state: { port: 80 } })
    .use(signIn)
    .use(({ extensions }, next) => (extensions.get(user).length > 0 ? next() : ok()))
    .handle(({ extensions, responseExtensions, state }) => {
      expectTypeOf([extensions.get(user), state.port] as const).toEqualTypeOf<readonly [string, number]>()
      expectTypeOf(responseExtensions.get(user)).toEqualTypeOf<string | undefined>()
      return ok()
    })
})

test('a factory can be generic over the key that it provides', () => {
  const constant = <T, Name extends string>(key: Key<T, Name>, value: T) =>
    before({ provides: [key] }, ({ extensions }) => extensions.set(key, value))
  const base = pipeline().use(constant(user, 'ada'))
  base.handle([extract.extension(user)], ok)
  // @ts-expect-error it provides only the key that it was given
  base.handle([extract.extension(tenant)], ok)
})

test('extractors give their types', () => {
  const body = extract.json(z.object({ id: z.number() }))
  pipeline()
    .use(signIn)
    .handle(
      [
        extract.extension(user),
        extract.optional(extract.extension(tenant)),
        extract.tuple(extract.query(), extract.header('a')),
        extract.result(body),
      ],
      (name, company, pair, result, context) => {
        expectTypeOf(name).toEqualTypeOf<string>()
        expectTypeOf(company).toEqualTypeOf<string | undefined>()
        expectTypeOf(pair).toEqualTypeOf<[Record<string, string | string[]>, string]>()
        if (result.ok) expectTypeOf(result.value).toEqualTypeOf<{ id: number }>()
        expectTypeOf(context.request).toEqualTypeOf<Request>()
        return ok()
      },
    )
})

test('order', () => {
  pipeline().use(signIn).use(findTenant)
  pipeline()
    .use(group('auth', [signIn, group('inner', [findTenant])]))
    .handle([extract.extension(tenant)], ok)
  pipeline({ requires: [user] }).use(findTenant)
  pipeline().handle([extract.extension(key('retries', { default: () => 3 }))], ok)
  // @ts-expect-error user comes later
  pipeline().use(findTenant).use(signIn)
  // @ts-expect-error in a group too
  pipeline().use(group('auth', [findTenant, signIn]))
  const signedIn = pipeline().use(signIn)
  // @ts-expect-error a string is provided, but under another key
  signedIn.handle([extract.extension(tenant)], ok)
  // @ts-expect-error through a tuple
  pipeline().handle([extract.tuple(extract.method(), extract.take(user))], ok)
  // @ts-expect-error through a custom extractor
  pipeline().handle([extract.custom({ requires: [user] }, () => 1)], ok)
  // @ts-expect-error through a middleware's extractor
  pipeline().use(before({ extract: [extract.extension(user)] }, () => {}))
  // @ts-expect-error a key without a known name could stand in for any other of its type
  pipeline().use(before({ provides: [key<string>('other')] }, () => {}))
  // @ts-expect-error also when the caller provides it
  pipeline({ requires: [key<string>('other')] })
})

test('classes and family members are keys like any other', () => {
  class Account {
    id = 0
  }
  class Admin extends Account {
    level = 0
  }
  const shard = keyFamily('shard').of<number, string>()
  const base = pipeline({ requires: [Admin, shard(1)] })
  base.handle(
    [extract.extension(Admin), extract.extension(shard(1))],
    (admin, name) => new Response(name + admin.level),
  )
  // @ts-expect-error a subclass is another key
  base.handle([extract.extension(Account)], ok)
  // @ts-expect-error and so is another member
  base.handle([extract.extension(shard(2))], ok)
})

test('one body, the right state, the right kind and a Response', () => {
  const verify = before({ extract: [extract.bytes()] }, () => {})
  const port = extract.state((state: { port: number }) => state.port)
  pipeline({ state: { port: 80, host: '' } })
    .use(verify)
    .handle([port], (port) => new Response(port.toFixed()))
  // @ts-expect-error two in one handler
  pipeline().handle([extract.json(), extract.method(), extract.optional(extract.form())], ok)
  // @ts-expect-error one in a middleware and one in the handler
  pipeline().use(verify).handle([extract.json()], ok)
  // @ts-expect-error a custom one counts
  pipeline().handle([extract.custom({ body: true }, () => 1), extract.text()], ok)
  // @ts-expect-error the port is a string
  pipeline({ state: { port: '80' } }).handle([port], ok)
  // @ts-expect-error a job has no query
  jobPipeline().handle([extract.query()], ok)
  // @ts-expect-error a request has no job id
  pipeline().handle([extract.jobId()], ok)
  // @ts-expect-error a middleware for either kind cannot make up an answer
  middleware({ on: 'any' }, ok)
  // @ts-expect-error a string is no Response
  pipeline().handle(() => 'ok')
})
