import { randomUUID } from 'node:crypto'
import type { AddressInfo } from 'node:net'
import express from 'express'
import { key } from 'typemap-devtools'
import { extract, middleware, pipeline } from 'typemap-devtools/pipeline'
import { toExpress } from 'typemap-devtools/pipeline/express'
import { z } from 'zod'

type Log = (message: string, fields?: object) => void

/** Goes in, with the request's extensions. */
const log = key('log').of<Log>()
/** Comes back out, with the response's. */
const hatSize = key('hatSize').of<number>()

const logRequests = middleware({ name: 'logRequests', provides: [log] }, async (context, next) => {
  const requestId = context.headers.get('x-request-id') ?? randomUUID()
  const write: Log = (message, fields) => console.log(JSON.stringify({ requestId, message, ...fields }))
  context.extensions.set(log, write)
  const response = await next()
  write('answered', { status: response.status, hatSize: context.responseExtensions.get(hatSize) })
  return response
})

const order = extract.json(z.object({ inches: z.number().positive() }))

const makeHat = pipeline()
  .use(logRequests)
  .handle([extract.extension(log), order], (write, { inches }, { responseExtensions }) => {
    write('making a hat')
    responseExtensions.set(hatSize, inches)
    return Response.json({ inches, colour: 'black' })
  })

const server = express()
  .post('/hats', toExpress(makeHat))
  .listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
    console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`)
  })
