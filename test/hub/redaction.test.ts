import { once } from 'node:events'
import { type AddressInfo, createServer } from 'node:net'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { expressApp } from '../support/express.ts'
import { node, project, REGISTER } from '../support/project.ts'
import { record } from '../support/record.ts'

// Every secret holds "hush", and nothing else does.
const APP = expressApp(
  `const { HEADER, JWT, QUERY } = process.env
  app.use(express.json())
  app.use(function signIn(req, res, next) {
    const options = { clientSecret: 'hush-in-source' }
    req.apiKey = req.get('x-api-key')
    req.seen = { headers: req.headers, query: { ...req.query }, note: JWT, options }
    next()
  })
  app.use(function renew(req, res, next) { req.apiKey = HEADER + 2; next() })
  app.use((req) => { throw new Error('No ' + req.apiKey.length + ' for ' + req.url + ' ' + JSON.stringify(req.body)) })`,
  `[['/?page=2&' + QUERY, { json: { user: { name: 'Ada', PASS_WORD: HEADER } }, headers: { 'x-api-key': HEADER, cookie: 'a=' + HEADER } }]]`,
)
const SECRETS = {
  HEADER: 'hush-in-header',
  JWT: 'eyJhush0.eyJhush1.hush',
  QUERY: 'access_token=hush-in-query&next=/reset?token=hush-inside',
}

test('no secret leaves the app', async () => {
  const listener = createServer().listen(0, '127.0.0.1')
  await once(listener, 'listening')
  const sent = once(listener, 'connection').then(([socket]) => text(socket))
  const TYPEMAP_HUB = JSON.stringify({
    port: (listener.address() as AddressInfo).port,
    token: '',
    header: false,
  })
  await node(['--require', REGISTER, 'app.cjs'], {
    cwd: project({ 'app.cjs': APP }),
    env: { ...SECRETS, TYPEMAP_HUB },
  })
  listener.close()

  for (const shown of ['page=2&access_token=[redacted]', '"name","Ada"', 'No 15 for /', 'function signIn'])
    expect(await sent).toContain(shown)
  expect((await sent).match(/.{0,30}hush.{0,30}/g)).toBeNull()
})

test('the hub adds none from the source, and sees that one secret replaced another', async () => {
  const { requests, catalogs, findings } = await record(APP, { env: SECRETS })
  const served = JSON.stringify([requests, catalogs.map((catalog) => catalog.definitions()), findings])
  expect(served).toContain("clientSecret: '[redacted]'")
  expect(served.match(/.{0,30}hush.{0,30}/g)).toBeNull()
  expect(findings).toMatchObject([{ kind: 'overwrite', key: 'req.apiKey' }])
})
