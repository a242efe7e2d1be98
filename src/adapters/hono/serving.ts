import { attempt } from '../../recorder/guard.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import { type HttpCarriers, httpCarriers, openExchange } from '../core/http-exchange.ts'
import { plan, type Stop } from '../core/itinerary.ts'
import { LAST_ARGUMENT } from '../core/mounted-arguments.ts'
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

type Handlers = Match[0]

/** A route's function, as Hono's router gives it. */
type Routed = Handlers[number][0]

/** What stands for a list of functions that the router has matched. */
interface Course {
  readonly handlers: Handlers
  readonly stops: readonly Stop[]
  readonly asSteps: Handlers
}

/** Follows each request through an app, and runs each function as a span. */
export class Serving {
  readonly #recorder: Recorder
  readonly #stack: Stack
  readonly #contexts: Contexts
  readonly #carriers: HttpCarriers
  readonly #onion: Onion
  readonly #asSteps = new WeakMap<Routed, Routed>()
  /** The latest to end in each function. */
  readonly #courses = new WeakMap<Routed, Course>()
  readonly #hosts = hiddenField<LiveSpan, Context>()
  /** Node's requests that an app has seen. One that comes again is passed along with a request of its own. */
  readonly #served = hiddenField<true>()

  constructor(recorder: Recorder, stack: Stack) {
    this.#recorder = recorder
    this.#stack = stack
    this.#contexts = new Contexts(recorder)
    this.#carriers = httpCarriers(recorder, { req: 'c.env.incoming', res: 'c.env.outgoing' })
    this.#onion = new Onion(recorder, {
      isChain: true,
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
    this.#served.add(incoming, true)
    return openExchange(this.#recorder, incoming, outgoing, root, this.#carriers)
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

  #recorded(match: Match, host: LiveSpan): Match {
    const { stops, asSteps } = this.#courseOf(match[0])
    plan(host, stops)
    return match.with(0, asSteps) as Match
  }

  /** The usual router gives the same list for each request to a route. Others make one anew. */
  #courseOf(handlers: Handlers): Course {
    const last = handlers[handlers.length - 1]?.[0]
    const known = last && this.#courses.get(last)
    if (known?.handlers === handlers) return known
    const course: Course = {
      handlers,
      stops: handlers.map((entry) => this.#stack.stopOf(entry[0][1])),
      asSteps: handlers.map((entry) => [this.#asSteps.get(entry[0]) ?? this.#asStep(entry[0]), entry[1]]),
    }
    if (last) this.#courses.set(last, course)
    return course
  }

  #asStep(routed: Routed): Routed {
    const [handler, route] = routed
    const { step } = this.#stack.stopOf(route)
    const serving = this
    function run(this: unknown, c: Context, next: unknown): unknown {
      const host = serving.#hostOf(c)
      return host
        ? serving.#onion.call(step, host, handler, this, c, next)
        : Reflect.apply(handler, this, [c, next])
    }
    const asStep: Routed = [run, route]
    this.#asSteps.set(routed, asStep)
    return asStep
  }

  /** The first function to see `c` runs straight inside the span of its app. */
  #hostOf(c: Context): LiveSpan | undefined {
    const known = this.#hosts.get(c)
    if (known) return known
    const running = this.#recorder.scope()?.span
    if (running?.step?.kind !== 'app') return undefined
    this.#hosts.add(c, running)
    attempt(() => this.#contexts.watch(c, running.trace))
    return running
  }

  #watchSetter(app: App, name: string, kind: Step['kind'], parameters: string[]): void {
    wrapMethods<unknown, [AnyFunction]>(app, [name], (_self, args, proceed) => {
      attempt(() => {
        const place = { mount: this.#recorder.sites.ofCaller(), argument: LAST_ARGUMENT }
        const step = this.#recorder.functionStep(args[0], parameters, { ...place, kind })
        args[0] = wrapFunction(args[0], (_app, given: unknown[], run) => {
          const c = given[parameters.length - 1] as Context
          // A failure has made it look as if this step's `next()` had come back.
          const caller = this.#hosts.get(c)?.trace.current
          const span = attempt(() => this.#enterLast(step, c, given[0]))
          return span ? this.#onion.run(span, run, caller?.phase === 'out' ? caller : undefined) : run()
        })
      })
      return proceed()
    })
  }

  #enterLast(step: Step, c: Context, error: unknown): LiveSpan | undefined {
    const host = this.#hostOf(c)
    if (!host) return undefined
    const { trace } = host
    // A sub-app's handler catches the error inside what we run as the step.
    const isUnblamed =
      step.kind === 'error-handler' && !trace.hasSeen(error) && trace.current.outcome === 'open'
    if (isUnblamed) trace.leave(trace.current, 'error', error)
    return trace.enter(step, host)
  }
}
