import { attempt } from '../../recorder/guard.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Step } from '../../trace/model.ts'
import { plan, type Stop } from '../core/itinerary.ts'
import type { Place } from '../core/mounted-arguments.ts'
import type { Contexts } from './contexts.ts'
import { type Context, type Middleware, routerBehind } from './internals.ts'
import { Routers } from './routers.ts'

/** One place in a list of middleware. */
interface Link {
  readonly fn: Middleware
  readonly step: Step
  readonly wrapper: Middleware
}

/** The app may add to it, or edit it, at any time. */
type List = readonly Middleware[]

/** Describes lists of middleware, an app's or koa-compose's, and runs their functions as steps. */
export class Chains {
  readonly routers: Routers
  readonly #recorder: Recorder
  readonly #contexts: Contexts
  readonly #links = new WeakMap<List, Link[]>()
  readonly #composed = new WeakMap<Middleware, List>()
  /** By list, then by `ctx`: the span that is running it. */
  readonly #hosts = new WeakMap<List, WeakMap<object, LiveSpan>>()
  /** The steps of lists that are composed anew for each request, by place and text. */
  readonly #recurring = new Map<string, Step>()

  constructor(recorder: Recorder, contexts: Contexts) {
    this.#recorder = recorder
    this.#contexts = contexts
    this.routers = new Routers(recorder, contexts, (fn, ctx) => this.#innerOf(fn, ctx))
  }

  /** The list as koa-compose is to see it. The app's own stays as it is. */
  view(list: List): Middleware[] {
    return new Proxy(list as Middleware[], {
      get: (target, property) => {
        const item: unknown = Reflect.get(target, property)
        const isMember = typeof item === 'function' && Object.hasOwn(target, property)
        return (isMember && attempt(() => this.link(list, Number(property)).wrapper)) || item
      },
    })
  }

  /** The first call for a function decides where it is mounted. */
  link(list: List, index: number, place: Place = {}): Link {
    const links = this.#links.get(list) ?? []
    this.#links.set(list, links)
    const fn = list[index] as Middleware
    if (links[index]?.fn === fn) return links[index]
    const moved = links.find((link, position) => link?.fn === fn && list[position] !== fn)
    const step = moved?.step ?? this.#define(fn, place)
    const wrapper = this.#contexts.asStep(fn, step, (ctx) => this.#hosts.get(list)?.get(ctx))
    links[index] = { fn, step, wrapper }
    return links[index]
  }

  noteComposed(composed: Middleware, list: List): void {
    this.#composed.set(composed, list)
  }

  /** The list is about to run inside `host`. */
  enter(list: List, ctx: Context, host: LiveSpan): void {
    this.#hosts.set(list, (this.#hosts.get(list) ?? new WeakMap()).set(ctx, host))
    plan(host, () => this.#stopsOf(list, ctx))
  }

  #stopsOf(list: List, ctx: Context): Stop[] {
    return list.map((fn, index) => {
      const inner = (): readonly Stop[] => this.#innerOf(fn, ctx)
      return { step: this.link(list, index).step, groups: [], inner }
    })
  }

  #innerOf(fn: Middleware, ctx: Context): Stop[] {
    const router = routerBehind(fn)
    return router ? this.routers.stopsFor(router, ctx) : this.#stopsOf(this.#composed.get(fn) ?? [], ctx)
  }

  #define(fn: Middleware, place: Place): Step {
    const router = routerBehind(fn)
    if (router) return this.routers.define(router, place)
    const identity = this.#recorder.scope() && `${place.mount} ${place.argument?.indexes} ${fn.name} ${fn}`
    const known = identity && this.#recurring.get(identity)
    if (known) return known
    const list = this.#composed.get(fn)
    const children = list?.map((_member, index) => this.link(list, index).step.id)
    const step = children
      ? this.#recorder.definitions.step({ ...place, kind: 'group', name: '', children })
      : this.#recorder.functionStep(fn, ['ctx'], { ...place, kind: 'middleware' })
    if (identity) this.#recurring.set(identity, step)
    return step
  }
}
