import { expect, test } from 'vitest'
import { koaApp } from '../support/apps.ts'
import { record } from '../support/record.ts'

test("V8 can still optimise code that looks through the recorder's prototypes", async () => {
  const source = koaApp(
    `app.use((ctx) => {
      const kinds = (link) =>
        require('node:util').types.isProxy(link) ? [] : [%HasFastProperties(link), ...kinds(Object.getPrototypeOf(link))]
      ctx.body = [ctx.req, ctx.res].map((message) => kinds(Object.getPrototypeOf(message)))
    })`,
    `['/']`,
  )
  const { stdout } = await record(source, { args: ['--allow-natives-syntax', 'app.cjs'] })
  expect(stdout).toBe('200 [[true,true],[true,true]]\n')
})
