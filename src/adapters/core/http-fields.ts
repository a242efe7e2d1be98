// What Node, the frameworks and OpenTelemetry put on a request or a response, or look for there.
import type { Property } from './shared-accessors.ts'

const PRIVATE_FIELDS = new Set<Property>([
  ...['_maxRequestsPerSocket', 'httpValidation', 'insecureHTTPParser', '_construct'],
  ...['_parsedUrl', '_parsedOriginalUrl', '__onFinished'],
])
const PRIVATE_SYMBOLS =
  /^(router|fastify)\.|^(incomingDraining|outgoingEnded|wrapBodyStream|kUniqueHeaders|ServerResponseStatistics|SkipPendingData|bodyBuffered\w*)$/
const OWN_FIELDS = new Set<Property>([
  ...['url', 'originalUrl', 'baseUrl', 'params', 'query', 'route', 'next', 'req', 'res', 'app'],
  ...['domain', 'parser', 'statusCode', 'statusMessage'],
  ...['writable', '_writableState', 'writableEnded', '_decoder', 'receivedEncodedLength', '__ot_middlewares'],
])
const PROBED_FIELDS = new Set<Property>(['authority', 'stream', 'finished', 'flush'])

/** No app knows of it. */
export function isPrivate(property: Property): boolean {
  return typeof property === 'symbol'
    ? PRIVATE_SYMBOLS.test(property.description ?? '')
    : PRIVATE_FIELDS.has(property)
}

export function isOwnField(property: Property): boolean {
  return OWN_FIELDS.has(property) || isPrivate(property)
}

/** Libraries ask for it to tell HTTP/2 from HTTP/1, a request from a response, or a compressed one from others. */
export function isProbed(property: Property): boolean {
  return PROBED_FIELDS.has(property)
}
