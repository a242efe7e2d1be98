import { IncomingMessage, ServerResponse } from 'node:http'
import type { Carrier } from '../../recorder/carrier.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import { Holder } from '../../recorder/holder.ts'
import { isObject } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { scopeIn } from '../../recorder/scopes.ts'
import { watcherField } from '../../recorder/trace-field.ts'
import type { Step } from '../../trace/model.ts'
import { TRACE_HEADER } from '../../trace/protocol.ts'
import { isOwnField, isPrivate, isProbed } from './http-fields.ts'
import { HttpPrototypes, type Side } from './http-prototypes.ts'
import { wrapReflection } from './reflection.ts'
import { scopedListeners, scopeOwnListeners } from './scoped-listeners.ts'
import { headerStamping, isStampedOnWrite } from './trace-header.ts'
import { mediaType } from './visit.ts'
import { nestedBag } from './watched-bag.ts'
import { type NestedCarrier, WatchedObject, watcherOf } from './watched-object.ts'

/** Node's request and response, under the names that a framework's users know them by. */
export interface HttpCarriers extends Readonly<Record<Side, Carrier>> {
  readonly locals: NestedCarrier
}

const watchers = { req: watcherField<WatchedObject>(), res: watcherField<WatchedObject>() }
const proxiedTraces = hiddenField<LiveTrace>()
let prototypes: HttpPrototypes | undefined

export function httpCarriers(recorder: Recorder, names: Record<Side, string>): HttpCarriers {
  const traits = { isOwnField, isProbed }
  return {
    req: recorder.carrier(names.req, traits),
    res: recorder.carrier(names.res, traits),
    locals: nestedBag(recorder, 'locals', `${names.res}.locals`),
  }
}

export function traceOfRequest(req: unknown): LiveTrace | undefined {
  return watcherOf(req)?.holder.home ?? proxiedTraces.get(req)
}

/** The same where a framework or a router is handed a request, which may be the app's proxy of the running one. */
export function traceOfArrival(recorder: Recorder, req: unknown): LiveTrace | undefined {
  const known = traceOfRequest(req)
  if (known || !types.isProxy(req)) return known
  const trace = recorder.scope()?.span.trace
  const running = trace && (watchers.req.get(trace)?.object as IncomingMessage | undefined)
  if (!running || running.headers !== (req as IncomingMessage).headers) return undefined
  proxiedTraces.set(req as object, trace)
  return trace
}

/**
 * Gives the span in which a framework serves a request: the root of a new trace, with `req` and `res` watched,
 * or a part of the trace that another framework has started for it. Test doubles are left alone.
 */
export function openExchange(
  recorder: Recorder,
  req: unknown,
  res: unknown,
  root: Step,
  carriers: HttpCarriers,
): LiveSpan | undefined {
  const started = traceOfArrival(recorder, req)
  if (started) return started.enter(root, scopeIn(started).span)
  if (!isRequest(req) || !isResponse(res)) return undefined
  const { url: name = '', method, headers } = req
  const traceparent = headers.traceparent?.toString()
  const head = { kind: 'http', name, method, bodyType: bodyTypeOf(req), traceparent } as const
  const trace = recorder.startTrace(head, root)
  watchers.req.set(trace, watch(recorder, trace, req, 'req', carriers))
  watchers.res.set(trace, watch(recorder, trace, res, 'res', carriers))
  const header = isStampedOnWrite(res) || res.headersSent ? undefined : recorder.traceHeader(trace)
  if (header) res.setHeader(TRACE_HEADER, header)
  return trace.root
}

/** By shape, for HTTP/2 and for the requests that tests inject. */
function isRequest(req: unknown): req is IncomingMessage {
  if (req instanceof IncomingMessage) return true
  return isObject(req) && 'pipe' in req && 'headers' in req && isObject(req.headers)
}

function isResponse(res: unknown): res is ServerResponse {
  return res instanceof ServerResponse || (isObject(res) && 'writableEnded' in res && 'setHeader' in res)
}

function createPrototypes(recorder: Recorder): HttpPrototypes {
  wrapReflection()
  return new HttpPrototypes((base, side) => ({
    methods:
      side === 'req'
        ? scopedListeners(recorder, base)
        : {
            ...scopedListeners(recorder, base, finishTrace),
            ...headerStamping(recorder, base, traceOfRequest),
          },
    hooks: {
      asked() {
        const trace = recorder.scope()?.span.trace
        return trace && watchers[side].get(trace)
      },
      isOwnField,
      isPrivate,
    },
  }))
}

function watch(
  recorder: Recorder,
  trace: LiveTrace,
  message: IncomingMessage | ServerResponse,
  side: Side,
  carriers: HttpCarriers,
): WatchedObject {
  prototypes ??= createPrototypes(recorder)
  const fields = prototypes.prepare(message, side)
  scopeOwnListeners(recorder, message)
  const holder = new Holder(recorder, carriers[side], trace)
  const watcher = new WatchedObject(recorder, message, holder, side === 'res' ? carriers.locals : undefined)
  if (fields) seedAdditions(watcher, message, fields)
  return watcher
}

/** A server or a platform may have attached values before the framework saw the request. */
function seedAdditions(watcher: WatchedObject, message: object, fields: readonly string[]): void {
  const properties = Object.keys(message)
  const startsAsUsual = properties[fields.length - 1] === fields[fields.length - 1]
  for (let index = startsAsUsual ? fields.length : 0; index < properties.length; index++) {
    const property = properties[index] as string
    if (property[0] === '_' || fields.includes(property)) continue
    if (!isInjected(message) && !(property in Object.getPrototypeOf(message))) watcher.seed(property)
  }
}

/** Fastify's `inject` extends Node's response with fields of its own. */
function isInjected(message: object): boolean {
  return Object.hasOwn(message, '_lightMyRequest')
}

function finishTrace(res: object, event: unknown): void {
  const { headersSent, statusCode, writableEnded } = res as ServerResponse
  const status = headersSent && Number.isInteger(statusCode) ? statusCode : undefined
  traceOfRequest(res)?.finish(writableEnded || event === 'finish' ? 'done' : 'aborted', status)
}

function bodyTypeOf({ headers }: IncomingMessage): string | undefined {
  const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
  return hasBody ? (mediaType(headers['content-type']) ?? '') : undefined
}
