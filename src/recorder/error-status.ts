import { dataProperty, isObject } from './inert.ts'

/** The HTTP status that the Connect protocol gives each of its codes, from 1. */
const CONNECT_STATUSES = [499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401]

/** The status that a thrown value asks for, however its framework spells that. */
export function statusOf(error: object): number | undefined {
  const within = (name: string, field: string): unknown => {
    const part = dataProperty(error, name)
    return isObject(part) ? dataProperty(part, field) : undefined
  }
  const isConnect = dataProperty(error, 'name') === 'ConnectError'
  return [
    dataProperty(error, 'status'),
    dataProperty(error, 'statusCode'),
    // React Router's `data()`, and Boom.
    within('init', 'status'),
    within('output', 'statusCode'),
    isConnect && CONNECT_STATUSES[Number(dataProperty(error, 'code')) - 1],
    isResponse(error) && error.status,
  ].find(isErrorStatus)
}

/** By its tag, because Node loads all of `fetch` when `Response` is first named. */
export function isResponse(value: unknown): value is Response {
  return isObject(value) && dataProperty(value, Symbol.toStringTag) === 'Response'
}

function isErrorStatus(status: unknown): status is number {
  return typeof status === 'number' && Number.isInteger(status) && status >= 300 && status < 600
}
