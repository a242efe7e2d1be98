import { IncomingMessage, ServerResponse } from 'node:http'
import { Holder } from '../../recorder/holder.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import { TRACE_HEADER } from '../../trace/protocol.ts'
import { trapPrototype } from './prototype-trap.ts'
import { wrapReflection } from './reflection.ts'
import { scopedListeners } from './scoped-listeners.ts'
import { type NestedCarrier, type Property, WatchedObject, watcherOf } from './watched-object.ts'

/** What Node and the routers put on a request or a response. */
const OWN_FIELDS = new Set<Property>([
  ...['url', 'originalUrl', 'baseUrl', 'params', 'query', 'route', 'next', 'req', 'res', 'app'],
  ...['_parsedUrl', '_parsedOriginalUrl', '__onFinished', 'domain', 'parser', 'statusCode', 'statusMessage'],
])

type Side = 'req' | 'res'

const exchanges = new WeakMap<LiveTrace, Record<Side, WatchedObject>>()

/** Gives every object that inherits from `prototype` what it needs to be watched. */
export function prepareHttpPrototype(recorder: Recorder, prototype: object, side: Side): void {
  wrapReflection()
  const base: object = Object.getPrototypeOf(prototype)
  const trap = trapPrototype(base, () => {
    const trace = recorder.scope()?.span.trace
    return trace && exchanges.get(trace)?.[side]
  })
  const methods = scopedListeners(recorder, base, side === 'res' ? finishTrace : undefined)
  Object.setPrototypeOf(prototype, Object.setPrototypeOf(methods, trap))
}

export function traceOfRequest(req: unknown): LiveTrace | undefined {
  return watcherOf(req)?.holder.home
}

/** Starts the trace of a request, and watches `req` and `res`. Test doubles are left alone. */
export function startExchange(
  recorder: Recorder,
  [req, res]: readonly unknown[],
  root: Step,
  nestedOnResponse: (trace: LiveTrace) => ReadonlyMap<Property, NestedCarrier>,
): LiveTrace | undefined {
  if (!(req instanceof IncomingMessage && res instanceof ServerResponse)) return undefined
  const head = { kind: 'http', name: req.url ?? '', method: req.method, bodyType: bodyTypeOf(req) } as const
  const trace = recorder.startTrace(head, root)
  exchanges.set(trace, {
    req: watch(recorder, trace, req, 'req'),
    res: watch(recorder, trace, res, 'res', nestedOnResponse(trace)),
  })
  const port = recorder.sink.headerPort
  if (port && !res.headersSent) res.setHeader(TRACE_HEADER, `${port}.${trace.id}`)
  return trace
}

function watch(
  recorder: Recorder,
  trace: LiveTrace,
  message: IncomingMessage | ServerResponse,
  side: Side,
  nested?: ReadonlyMap<Property, NestedCarrier>,
): WatchedObject {
  const holder = new Holder(recorder, recorder.carrier(side, isOwnField), trace)
  const watcher = new WatchedObject(recorder, message, holder, nested)
  // A server or a platform may have attached values before the framework saw the request.
  const known = nodeFields(side)
  for (const property of Object.keys(message)) {
    if (known.has(property) || property.startsWith('_') || property in Object.getPrototypeOf(message))
      continue
    watcher.adopt(property, { isSeed: true, site: { id: undefined } })
  }
  return watcher
}

function finishTrace(res: object, event: unknown): void {
  const trace = traceOfRequest(res)
  const { headersSent, statusCode, writableEnded } = res as ServerResponse
  if (event === 'finish' || event === 'close') {
    const status = headersSent && Number.isInteger(statusCode) ? statusCode : undefined
    trace?.finish(writableEnded ? 'done' : 'aborted', status)
  }
}

function isOwnField(property: Property): boolean {
  return typeof property === 'symbol'
    ? /^router\b/.test(property.description ?? '')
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
  return hasBody
    ? (headers['content-type']?.split(';')[0]?.trim().toLowerCase().slice(0, 100) ?? '')
    : undefined
}
