// A bearer token becomes a user id, which the handler reads and a trailer reports.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import {
  Code,
  ConnectError,
  type ConnectRouter,
  createContextKey,
  type Interceptor,
} from '@connectrpc/connect'
import { connectNodeAdapter } from '@connectrpc/connect-node'
import { GreetService } from './service.ts'

const USERS_BY_TOKEN = new Map([['demo-token', 'u-17']])

const userId = createContextKey<string | undefined>(undefined, { description: 'userId' })

const reportUser: Interceptor = (next) => async (request) => {
  const response = await next(request)
  response.trailer.set('served-for', request.contextValues.get(userId) ?? 'nobody')
  return response
}

const authenticate: Interceptor = (next) => (request) => {
  const id = USERS_BY_TOKEN.get(request.header.get('authorization')?.replace('Bearer ', '') ?? '')
  if (!id) throw new ConnectError('The token is not known.', Code.Unauthenticated)
  request.contextValues.set(userId, id)
  return next(request)
}

function routes(router: ConnectRouter): void {
  router.service(GreetService, {
    greet: (greeting, { values }) => ({ value: `${greeting.value}, ${values.get(userId)}` }),
  })
}

const server = createServer(connectNodeAdapter({ routes, interceptors: [reportUser, authenticate] }))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`)
})
