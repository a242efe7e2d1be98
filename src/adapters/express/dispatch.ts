import type { LiveSpan, Outline, Placed } from '../../recorder/live-span.ts'
import { isBuiltIn, type Layer, matchedPrefix, type Route, type Router, servedMethod } from './internals.ts'
import type { Stack } from './stack.ts'

interface Target {
  /** Lower case. */
  readonly method: string
  /** What is left of the path at this depth. */
  readonly path: string
}

/** One request's walk through one router or route. It knows which layers were passed over. */
export class Dispatch {
  readonly span: LiveSpan
  readonly parent: Dispatch | undefined
  readonly contents: Router | Route
  readonly #stack: Stack
  readonly #target: Target
  /** For each of the span's children: where in the stack its layer is. A param callback has none. */
  readonly #positions: (number | undefined)[] = []
  #jumps: LiveSpan[] | undefined
  #cursor = 0

  constructor(stack: Stack, span: LiveSpan, contents: Router | Route, target: Target, parent?: Dispatch) {
    this.#stack = stack
    this.span = span
    this.contents = contents
    this.#target = target
    this.parent = parent
    span.layOutWith(() => this.#layout())
  }

  /** This walk or the nearest around it that has `layer`. `req.next` can leave several at once. */
  owning(layer: Layer): Dispatch | undefined {
    const { stack } = this.contents
    return stack.includes(layer, this.#cursor) || stack.includes(layer) ? this : this.parent?.owning(layer)
  }

  enter(layer: Layer): LiveSpan | undefined {
    const { contents } = this
    if (isBuiltIn(layer, contents.stack)) return undefined
    const step = this.#stack.ofLayer(layer, 'methods' in contents ? contents : undefined)
    const span = this.span.trace.enter(step, this.span)
    this.#cursor = Math.max(contents.stack.indexOf(layer, this.#cursor), this.#cursor)
    this.#positions[this.span.children.length - 1] = this.#cursor
    return span
  }

  /** The span has left by `next('route')` or `next('router')`. */
  noteJump(span: LiveSpan): void {
    this.#jumps = [...(this.#jumps ?? []), span]
  }

  /** The walk through the route that `span`, which has just been entered, stands for, if it stands for one. */
  routeEnteredBy(span: LiveSpan): Dispatch | undefined {
    const route = span.step?.kind === 'route' ? this.contents.stack[this.#cursor]?.route : undefined
    return route && new Dispatch(this.#stack, span, route, this.#target, this)
  }

  #layout(): Placed[] {
    const { stack } = this.contents
    const placed: Placed[] = []
    let next = 0
    let isJumping = false
    for (const [index, span] of this.span.children.entries()) {
      const position = this.#positions[index]
      if (position !== undefined) {
        if (isJumping)
          placed.push(...this.#unrun(this.contents, stack.slice(next, position), this.#target, 'skipped'))
        next = position + 1
      }
      placed.push(span)
      isJumping = span.outcome === 'error' || this.#jumps?.includes(span) === true
    }
    if (next === stack.length || (!isJumping && this.span.outcome === 'next')) return placed
    return placed.concat(
      this.#unrun(this.contents, stack.slice(next), this.#target, isJumping ? 'skipped' : 'unreached'),
    )
  }

  /** Those of `layers` that the request would have run through. `around` guards against a router in itself. */
  #unrun(
    owner: Router | Route,
    layers: readonly Layer[],
    target: Target,
    outcome: Outline['outcome'],
    around: readonly object[] = [],
  ): Outline[] {
    const route = 'methods' in owner ? owner : undefined
    return layers.flatMap((layer): Outline[] => {
      const inner = layer.handle.length < 4 && !isBuiltIn(layer, owner.stack) && descend(layer, route, target)
      if (!inner) return []
      const step = this.#stack.ofLayer(layer, route)
      const contents = this.#stack.contentsOf(layer)
      const children =
        contents && !around.includes(contents)
          ? this.#unrun(contents, contents.stack, inner, outcome, [...around, contents])
          : []
      if (contents && children.length === 0) return []
      const params = 'params' in owner && step.path?.includes(':') ? this.#stack.paramsOf(owner) : []
      const dueParams = params.filter(
        (param) =>
          step.path?.match(/:\w+/g)?.includes(param.path ?? '') &&
          !this.span.children.some((span) => span.step === param),
      )
      return [
        ...[...dueParams, ...this.#stack.guardsOf(step)].map((lead) => ({
          step: lead,
          outcome,
          children: [],
        })),
        { step, outcome, children },
      ]
    })
  }
}

/** The request as the layer's contents would see it, or nothing when the layer does not match. */
function descend(layer: Layer, route: Route | undefined, target: Target): Target | undefined {
  if (route) return !layer.method || layer.method === servedMethod(route, target.method) ? target : undefined
  if (layer.route && !servedMethod(layer.route, target.method)) return undefined
  const prefix = matchedPrefix(layer, target.path)
  if (prefix === undefined) return undefined
  const rest = target.path.slice(prefix.length)
  return layer.route ? target : { method: target.method, path: rest.startsWith('/') ? rest : `/${rest}` }
}

export function targetOf({ method = '', url = '' }: { method?: string; url?: string }): Target {
  return { method: method.toLowerCase(), path: url.replace(/^\w+:\/\/[^/?]*|[?#].*/g, '') || '/' }
}
