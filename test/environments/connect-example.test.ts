import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from '../support/project.ts'
import { record } from '../support/record.ts'

const CLIENT = `
  import { createClient } from '@connectrpc/connect'
  import { createConnectTransport } from '@connectrpc/connect-node'
  import { GreetService } from '../../../examples/connect/service.ts'
  const { log } = console
  const baseUrl = await new Promise((resolve) => {
    console.log = (line) => resolve(line.replace('Listening on ', ''))
    import('../../../examples/connect/main.ts')
  })
  const client = createClient(GreetService, createConnectTransport({ baseUrl, httpVersion: '1.1' }))
  const onTrailer = (trailer) => log(trailer.get('served-for'))
  log((await client.greet({ value: 'Hello' }, { headers: { authorization: 'Bearer demo-token' }, onTrailer })).value)
  await client.greet({ value: 'Hello' }).catch((error) => log(error.message))
  process.exit()`

test('the Connect example: from bearer token to user id to handler to trailer', async () => {
  const { stdout, requests, findings } = await record(
    { 'client.mjs': CLIENT },
    { args: [join(ROOT, 'node_modules/tsx/dist/cli.mjs'), 'client.mjs'], env: { PORT: '0' } },
  )
  expect(stdout).toBe('u-17\nHello, u-17\n[unauthenticated] The token is not known.\n')
  expect(requests[0].flow).toEqual([
    'authenticate insert userId',
    'greet get userId',
    'reportUser get userId out',
  ])
  expect(requests[1].steps).toEqual([
    'reportUser: next',
    'authenticate: error',
    'Greet: skipped',
    '  greet: skipped',
  ])
  expect(findings).toEqual([])
})
