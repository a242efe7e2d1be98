import { IncomingMessage, ServerResponse } from 'node:http'
import { Holder } from '../../recorder/holder.ts'
import { isObject } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import { TRACE_HEADER } from '../../trace/protocol.ts'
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
  ...['receivedEncodedLength', '__ot_middlewares'],
])

const OWN_SYMBOLS = /^(router\b|fastify\.|incoming|outgoing|wrapBodyStream)/

type Side = 'req' | 'res'

/** What a framework's users call Node's request and response. */
export type CarrierNames = Readonly<Record<Side, string>>

const exchanges = new WeakMap<LiveTrace, Record<Side, WatchedObject>>()
/** For each prototype, the one under which an object that has it can be watched. */
const watchablePrototypes = new WeakMap<object, object>()
const traps = new WeakSet<object>()

/** Gives every object that inherits from `prototype` what it needs to be watched. */
export function prepareHttpPrototype(recorder: Recorder, prototype: object, side: Side): void {
  Object.setPrototypeOf(prototype, watchable(recorder, Object.getPrototypeOf(prototype), side))
}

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

function watchable(recorder: Recorder, base: object, side: Side): object {
  const known = watchablePrototypes.get(base)
  if (known) return known
  wrapReflection()
  let prototype = base
  if (!inheritsTrap(base)) {
    const trap = trapPrototype(base, () => {
      const trace = recorder.scope()?.span.trace
      return trace && exchanges.get(trace)?.[side]
    })
    traps.add(trap)
    prototype = Object.setPrototypeOf(
      scopedListeners(recorder, base, side === 'res' ? finishTrace : undefined),
      trap,
    )
  }
  watchablePrototypes.set(base, prototype)
  return prototype
}

function inheritsTrap(object: object | null): boolean {
  return object !== null && (traps.has(object) || inheritsTrap(Object.getPrototypeOf(object)))
}

function watch(
  recorder: Recorder,
  trace: LiveTrace,
  message: IncomingMessage | ServerResponse,
  side: Side,
  name: string,
): WatchedObject {
  const base: object = Object.getPrototypeOf(message)
  Object.setPrototypeOf(message, watchable(recorder, base, side))
  scopeOwnListeners(recorder, message)
  const holder = new Holder(recorder, recorder.carrier(name, { isOwnField }), trace)
  const nested = side === 'res' ? nestedBag(recorder, trace, 'locals', `${name}.locals`) : undefined
  const watcher = new WatchedObject(recorder, message, holder, nested)
  if (!(message instanceof IncomingMessage || message.constructor === ServerResponse)) return watcher
  // A server or a platform may have attached values before the framework saw the request.
  const known = nodeFields(side)
  for (const property of Object.keys(message)) {
    if (!known.has(property) && !property.startsWith('_') && !(property in base)) watcher.seed(property)
  }
  return watcher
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

let fieldsBySide: Record<Side, Set<string>> | undefined

/** The fields that this version of Node gives every request and response. */
function nodeFields(side: Side): Set<string> {
  if (!fieldsBySide) {
    const req = new IncomingMessage(undefined as never)
    fieldsBySide = { req: new Set(Object.keys(req)), res: new Set(Object.keys(new ServerResponse(req))) }
  }
  return fieldsBySide[side]
}

function bodyTypeOf({ headers }: IncomingMessage): string | undefined {
  const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
  return hasBody ? (mediaType(headers['content-type']) ?? '') : undefined
}
