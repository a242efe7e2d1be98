import type { IncomingMessage } from 'node:http'
import { attempt } from '../../recorder/guard.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { traceField } from '../../recorder/trace-field.ts'
import { toDictionary } from '../core/dictionary-mode.ts'
import {
  type HttpCarriers,
  httpCarriers,
  openExchange,
  traceOfArrival,
  traceOfRequest,
} from '../core/http-exchange.ts'
import { type AnyFunction, afterMethods, wrapFunction, wrapMethods } from '../core/wrap.ts'
import { Dispatch, targetOf } from './dispatch.ts'
import { type Application, type Layer, type Router, routerOf } from './internals.ts'
import type { Stack } from './stack.ts'

type Next = (signal?: unknown, ...rest: unknown[]) => unknown
type Call = [req: IncomingMessage, res: unknown, next: Next]

/** Follows each request through routers, routes and layers, and runs each function as a span. */
export class Routing {
  readonly #recorder: Recorder
  readonly #stack: Stack
  readonly #carriers: HttpCarriers
  /** The innermost router or route that has each request. */
  readonly #dispatches = traceField<Dispatch>()

  constructor(recorder: Recorder, stack: Stack) {
    this.#recorder = recorder
    this.#stack = stack
    this.#carriers = httpCarriers(recorder, { req: 'req', res: 'res' })
  }

  watchApplication(application: Application): void {
    wrapMethods<Application, Call>(application, ['handle'], (app, args, proceed) => {
      const trace = attempt(() => this.#startTrace(app, args))
      return trace ? this.#recorder.run(trace.root.inbound, proceed) : proceed()
    })
  }

  watchRouter(routerPrototype: object, layerPrototype: object): void {
    wrapMethods<Router, Call>(routerPrototype, ['handle'], (router, args, proceed) => {
      attempt(() => this.#enterRouter(router, args))
      return proceed()
    })
    wrapMethods<Layer, Call>(layerPrototype, ['handleRequest', 'handle_request'], (layer, args, proceed) => {
      const span = attempt(() => this.#enterLayer(layer, args[0], layer.handle.length < 4))
      return span ? this.#runStep(span, args, 2, proceed) : proceed()
    })
    wrapMethods<Layer, [unknown, ...Call]>(
      layerPrototype,
      ['handleError', 'handle_error'],
      (layer, args, proceed) => {
        const span = attempt(() => this.#enterLayer(layer, args[1], layer.handle.length === 4, args[0]))
        return span ? this.#runStep(span, args, 3, proceed) : proceed()
      },
    )
    afterMethods<Router>(routerPrototype, ['param'], (router, [name]) => {
      if (typeof name === 'string') this.#watchLastParam(router, name.replace(/^:/, ''))
    })
  }

  #startTrace(app: Application, args: Call): LiveTrace | undefined {
    if (traceOfArrival(this.#recorder, args[0])) return undefined
    const router = routerOf(app)
    const root = router && this.#stack.ofRoot(router, 'app')
    const trace = root && openExchange(this.#recorder, args[0], args[1], root, this.#carriers)?.trace
    if (trace) for (const message of args.slice(0, 2)) toDictionary(message)
    return trace
  }

  #enterRouter(router: Router, args: Call): void {
    const [req, , done] = args
    const trace = traceOfArrival(this.#recorder, req)
    if (!trace || typeof done !== 'function') return
    const caller = trace.current
    const isMounted = !caller.layout && (caller.step?.kind === 'router' || caller.step?.kind === 'app')
    const span = isMounted ? caller : trace.enter(this.#stack.ofRoot(router, 'router'), caller)
    const outer = this.#dispatches.get(trace)
    this.#dispatches.set(trace, new Dispatch(this.#stack, span, router, targetOf(req), outer))
    args[2] = this.#handingOn(span, outer, done)
  }

  #enterLayer(layer: Layer, req: IncomingMessage, willRun: boolean, error?: unknown): LiveSpan | undefined {
    const trace = traceOfRequest(req)
    const dispatch = trace && this.#dispatches.get(trace)?.owning(layer)
    if (!dispatch) return undefined
    this.#dispatches.set(trace, dispatch)
    this.#leaveInner(dispatch.span, error)
    return willRun ? dispatch.enter(layer) : undefined
  }

  #watchLastParam(router: Router, name: string): void {
    const callbacks = router.params[name]
    const original = callbacks?.pop()
    if (!callbacks || !original) return
    const callback = wrapFunction<AnyFunction, unknown, Call>(original, (_self, args, proceed) => {
      const trace = traceOfRequest(args[0])
      const dispatch = trace && this.#dispatches.get(trace)
      return dispatch ? this.#runStep(trace.enter(step, dispatch.span), args, 2, proceed) : proceed()
    })
    callbacks.push(callback)
    const step = this.#stack.defineParam(callback, original, name)
  }

  /** `args` ends in `req`, `res` and `next`, except for a param callback, which gets more after them. */
  #runStep(span: LiveSpan, args: unknown[], nextIndex: number, proceed: () => unknown): unknown {
    const dispatch = this.#dispatches.get(span.trace)
    const route = dispatch?.routeEnteredBy(span)
    if (route) this.#dispatches.set(span.trace, route)
    const req = args[nextIndex - 2] as { next?: Next }
    const original = args[nextIndex] as Next
    const next = this.#handingOn(span, dispatch, (...signal) => {
      if (req.next === next) req.next = original
      return original(...signal)
    })
    // A middleware's `next` is also `req.next`, and `res.format` hands that one out.
    if (req.next === original && !route) req.next = next
    args[nextIndex] = next
    return this.#recorder.run(span.inbound, proceed)
  }

  /** A `next` that first ends the span. Express also passes it what the step throws or rejects with. */
  #handingOn(span: LiveSpan, dispatch: Dispatch | undefined, proceed: Next): Next {
    const next: Next = (...args) => {
      const [signal] = args
      const isJump = signal === 'route' || signal === 'router'
      const error = isJump ? undefined : signal
      if (isJump) dispatch?.noteJump(span)
      if (dispatch) this.#dispatches.set(span.trace, dispatch)
      this.#leaveInner(span, error)
      span.trace.leave(span, error ? 'error' : 'next', error)
      return proceed(...args)
    }
    return next
  }

  /** Ends the steps inside `group` that handed on past their own `next`, as `res.render` does on an error. */
  #leaveInner(group: LiveSpan, error: unknown): void {
    const { trace } = group
    for (let span = trace.current; span !== group && group.contains(span); span = span.parent ?? group) {
      trace.leave(span, error ? 'error' : 'next', error)
    }
  }
}
