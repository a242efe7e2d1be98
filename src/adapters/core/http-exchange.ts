import type { IncomingMessage, ServerResponse } from 'node:http'
import { Holder } from '../../recorder/holder.ts'
import { isObject } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { traceField } from '../../recorder/trace-field.ts'
import type { Step } from '../../trace/model.ts'
import { TRACE_HEADER } from '../../trace/protocol.ts'
import { HttpPrototypes, type Side } from './http-prototypes.ts'
import { trapPrototype } from './prototype-trap.ts'
import { wrapReflection } from './reflection.ts'
import { scopedListeners, scopeOwnListeners } from './scoped-listeners.ts'
import { mediaType } from './visit.ts'
import { nestedBag } from './watched-bag.ts'
import { type Property, WatchedObject, watcherOf } from './watched-object.ts'

/** What Node, the frameworks and OpenTelemetry put on a request or a response. */
const OWN_FIELDS = new Set<Property>([
  ...['url', 'originalUrl', 'baseUrl', 'params', 'query', 'route', 'next', 'req', 'res', 'app'],
  ...['_parsedUrl', '_parsedOriginalUrl', '__onFinished', 'domain', 'parser', 'statusCode', 'statusMessage'],
  ...[
    'finished',
    'writableEnded',
    '_decoder',
    'receivedEncodedLength',
    '__ot_middlewares',
    'authority',
    'stream',
    'flush',
  ],
])

const OWN_SYMBOLS = /^(router\b|fastify\.|incoming|outgoing|wrapBodyStream)/

/** What a framework's users call Node's request and response. */
export type CarrierNames = Readonly<Record<Side, string>>

const exchanges = traceField<Record<Side, WatchedObject>>()
let prototypes: HttpPrototypes | undefined

export function traceOfRequest(req: unknown): LiveTrace | undefined {
  return watcherOf(req)?.holder.home
}

/**
 * Gives the span in which a framework serves a request: the root of a new trace, with `req` and `res` watched,
 * or a part of the trace that another framework has started for it. Test doubles are left alone.
 */
export function openExchange(
  recorder: Recorder,
  [req, res]: readonly unknown[],
  root: Step,
  names: CarrierNames,
): LiveSpan | undefined {
  const started = traceOfRequest(req)
  if (started) return started.enter(root, recorder.scopeIn(started)?.span ?? started.root)
  if (!isRequest(req) || !isResponse(res)) return undefined
  const { url: name = '', method, headers } = req
  const traceparent = headers.traceparent?.toString()
  const head = { kind: 'http', name, method, bodyType: bodyTypeOf(req), traceparent } as const
  const trace = recorder.startTrace(head, root)
  exchanges.set(trace, {
    req: watch(recorder, trace, req, 'req', names.req),
    res: watch(recorder, trace, res, 'res', names.res),
  })
  const port = recorder.sink.headerPort
  if (port && !res.headersSent) res.setHeader(TRACE_HEADER, `${port}.${trace.id}`)
  return trace.root
}

/** By shape, for HTTP/2 and for the requests that tests inject. */
function isRequest(req: unknown): req is IncomingMessage {
  return isObject(req) && 'pipe' in req && 'headers' in req && isObject(req.headers)
}

function isResponse(res: unknown): res is ServerResponse {
  return isObject(res) && 'writableEnded' in res && 'setHeader' in res
}

function createPrototypes(recorder: Recorder): HttpPrototypes {
  wrapReflection()
  return new HttpPrototypes((base, side) => ({
    methods: scopedListeners(recorder, base, side === 'res' ? finishTrace : undefined),
    trap: trapPrototype(base, () => {
      const trace = recorder.scope()?.span.trace
      return trace && exchanges.get(trace)?.[side]
    }),
  }))
}

function watch(
  recorder: Recorder,
  trace: LiveTrace,
  message: IncomingMessage | ServerResponse,
  side: Side,
  name: string,
): WatchedObject {
  prototypes ??= createPrototypes(recorder)
  const fields = prototypes.prepare(message, side)
  scopeOwnListeners(recorder, message)
  const holder = new Holder(recorder, recorder.carrier(name, { isOwnField }), trace)
  const nested = side === 'res' ? nestedBag(recorder, trace, 'locals', `${name}.locals`) : undefined
  const watcher = new WatchedObject(recorder, message, holder, nested)
  // A server or a platform may have attached values before the framework saw the request.
  for (const property of fields && !isInjected(message) ? Object.keys(message) : []) {
    if (property[0] !== '_' && !fields?.has(property) && !(property in Object.getPrototypeOf(message)))
      watcher.seed(property)
  }
  return watcher
}

/** Fastify's `inject` extends Node's response with fields of its own. */
function isInjected(message: object): boolean {
  return Object.hasOwn(message, '_lightMyRequest')
}

function finishTrace(res: object, event: unknown): void {
  if (event !== 'finish' && event !== 'close') return
  const { headersSent, statusCode, writableEnded } = res as ServerResponse
  const status = headersSent && Number.isInteger(statusCode) ? statusCode : undefined
  traceOfRequest(res)?.finish(writableEnded || event === 'finish' ? 'done' : 'aborted', status)
}

function isOwnField(property: Property): boolean {
  return typeof property === 'symbol'
    ? OWN_SYMBOLS.test(property.description ?? '')
    : OWN_FIELDS.has(property)
}

function bodyTypeOf({ headers }: IncomingMessage): string | undefined {
  const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
  return hasBody ? (mediaType(headers['content-type']) ?? '') : undefined
}
