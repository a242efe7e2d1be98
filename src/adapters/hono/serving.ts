import { attempt } from '../../recorder/guard.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import { openExchange } from '../core/http-exchange.ts'
import { plan } from '../core/itinerary.ts'
import { Onion } from '../core/onion.ts'
import { settle } from '../core/settle.ts'
import { closeVisit, openVisit, stampResponse } from '../core/visit.ts'
import { type AnyFunction, wrapFunction, wrapMethods } from '../core/wrap.ts'
import { Contexts } from './contexts.ts'
import type { App, Context, Match } from './internals.ts'
import type { Stack } from './stack.ts'

/** What @hono/node-server passes as `env`. */
type Bindings = { incoming?: unknown; outgoing?: unknown } | undefined
type Fetch = [request: Request, env: Bindings]

const NODE_NAMES = { req: 'c.env.incoming', res: 'c.env.outgoing' }

/** Follows each request through an app, and runs each function as a span. */
export class Serving {
  readonly #recorder: Recorder
  readonly #stack: Stack
  readonly #contexts: Contexts
  readonly #onion: Onion
  readonly #hosts = hiddenField<LiveSpan, Context>()
  /** Node's requests that an app has seen. One that comes again is passed along with a request of its own. */
  readonly #served = hiddenField<true>()

  constructor(recorder: Recorder, stack: Stack) {
    this.#recorder = recorder
    this.#stack = stack
    this.#contexts = new Contexts(recorder)
    this.#onion = new Onion(recorder, {
      answer: ({ trace }) => {
        const holder = this.#contexts.ownHolder(trace)
        return holder && [holder, 'res']
      },
    })
  }

  watch(app: App): void {
    wrapMethods<unknown, Fetch>(app, ['fetch'], (_self, args, proceed) => this.#serve(app, args, proceed))
    this.#watchSetter(app, 'onError', 'error-handler', ['', 'c'])
    this.#watchSetter(app, 'notFound', 'handler', ['c'])
  }

  #serve(app: App, [request, env]: Fetch, proceed: () => unknown): unknown {
    const root = attempt(() => this.#stack.rootOf(app))
    const exchange = root && attempt(() => this.#openExchange(env, root))
    const host = exchange ?? (root && attempt(() => openVisit(this.#recorder, request, root)))
    if (!host) return proceed()
    const dispatch = (): unknown => this.#recorder.run(host.inbound, () => this.#matching(app, host, proceed))
    // Node's response tells when it has ended.
    if (exchange && !host.parent) return dispatch()
    const answer = settle(dispatch, {
      returned: (response) => {
        stampResponse(this.#recorder, host, () => (response as Response).headers)
        closeVisit(host, (response as Response | undefined)?.status)
      },
      threw: () => closeVisit(host, undefined, 'crashed'),
    })
    // Derived, because the caller need not handle its rejection.
    return answer instanceof Promise ? answer.then() : answer
  }

  #openExchange(env: Bindings, root: Step): LiveSpan | undefined {
    const { incoming, outgoing } = env ?? {}
    if (!incoming || this.#served.get(incoming)) return undefined
    this.#served.set(incoming, true)
    return openExchange(this.#recorder, [incoming, outgoing], root, NODE_NAMES)
  }

  /** Hono asks its router before it runs anything, so for that one call another `match` stands in. */
  #matching({ router }: App, host: LiveSpan, proceed: () => unknown): unknown {
    const original = router.match
    const standIn = (method: string, path: string): Match => {
      router.match = original
      const match = router.match(method, path)
      return attempt(() => this.#recorded(match, host)) ?? match
    }
    router.match = standIn
    try {
      return proceed()
    } finally {
      // A router replaces its own `match` once it has been built.
      if (router.match === standIn) router.match = original
    }
  }

  #recorded([handlers, ...rest]: Match, host: LiveSpan): Match {
    plan(host, () => handlers.map(([[, route]]) => this.#stack.stopOf(route)))
    const serving = this
    const steps = handlers.map(([[handler, route], params]): Match[0][number] => {
      const { step } = this.#stack.stopOf(route)
      function run(this: unknown, ...args: [c: Context]): unknown {
        if (!serving.#hosts.get(args[0])) attempt(() => serving.#adopt(args[0], host))
        return serving.#onion.call(host.trace.enter(step, host), args, () =>
          Reflect.apply(handler, this, args),
        )
      }
      return [[run, route], params]
    })
    return [steps, ...rest]
  }

  #adopt(c: Context, host: LiveSpan): void {
    this.#hosts.set(c, host)
    this.#contexts.watch(c, host.trace)
  }

  #watchSetter(app: App, name: string, kind: Step['kind'], parameters: string[]): void {
    wrapMethods<unknown, [AnyFunction]>(app, [name], (_self, args, proceed) => {
      attempt(() => {
        const place = { mount: this.#recorder.sites.ofCaller(), argument: { fromEnd: 0, indexes: [] } }
        const step = this.#recorder.functionStep(args[0], parameters, { ...place, kind })
        args[0] = wrapFunction(args[0], (_app, given: unknown[], run) => {
          const span = attempt(() => this.#enterLast(step, given[parameters.length - 1] as Context, given[0]))
          return span ? this.#onion.run(span, run) : run()
        })
      })
      return proceed()
    })
  }

  /** With no route matched, no step has seen `c` yet. */
  #enterLast(step: Step, c: Context, error: unknown): LiveSpan | undefined {
    const running = this.#recorder.scope()?.span
    const host = this.#hosts.get(c) ?? (running?.step?.kind === 'app' ? running : undefined)
    if (!host) return undefined
    const { trace } = host
    this.#adopt(c, host)
    // A sub-app's handler catches the error inside what we run as the step.
    const isUnblamed =
      step.kind === 'error-handler' && !trace.hasSeen(error) && trace.current.outcome === 'open'
    if (isUnblamed) trace.leave(trace.current, 'error', error)
    return trace.enter(step, host)
  }
}
