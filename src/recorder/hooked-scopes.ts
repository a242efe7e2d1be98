import { attempt } from './guard.ts'
import { Host, hiddenField } from './hidden-field.ts'
import type { Scope } from './live-span.ts'
import { outOfLine } from './out-of-line.ts'
import type { AsyncHooks } from './platform.ts'
import { enableWithoutPromises, type PromiseHooks } from './promise-hooks.ts'
import type { AnyFunction, Scopes } from './scopes.ts'

/** The async id while neither a step's call nor a promise's reaction is running. No callback has it. */
const IDLE = -1

/** Node makes a dozen ticks for a request, and no app sees one, so a plain property does for them. */
const TICK_SCOPE = Symbol('typemap-devtools')
type Resource = { [TICK_SCOPE]?: Scope }
const resourceScopes = hiddenField<Scope | undefined>()

type Running = [scope: Scope | undefined, asyncId: number, isCall: boolean]

/** A hidden field with code of its own, which V8 then only ever sees on promises. */
class PromiseScope extends Host {
  readonly #scope: Scope | undefined

  constructor(promise: object, scope: Scope | undefined) {
    super(promise)
    this.#scope = scope
  }

  static isOn(object: object): boolean {
    return #scope in object
  }

  /** Only a promise that is older than the hooks has none, and to ask first would triple the cost. */
  static of(promise: object): Scope | undefined {
    try {
      return (promise as PromiseScope).#scope
    } catch {
      return undefined
    }
  }
}

/**
 * Before Node 24, `AsyncLocalStorage` rests on these same hooks. But it calls into C++ at each use, and leaves
 * its store on every promise, where `console.log` shows it.
 */
export class HookedScopes implements Scopes {
  readonly #hooks: AsyncHooks
  #isHooked = false
  // The innermost call or reaction. A callback inside it has another async id.
  #scope: Scope | undefined
  #asyncId = IDLE
  #isCall = false
  /** Of the latest callback that had no scope. For a connection's, to find that out takes a call into C++. */
  #unscopedId = IDLE
  /** Ids only rise, so no later resource has a scope. That holds for most of the ticks that end a response. */
  #lastScopedId = 0
  /** Those inside which a queue of reactions is being run, which is rare. */
  readonly #interrupted: Running[] = []
  /** Node tracks promises for a hook of the app's, so they are async resources like any other. */
  #arePromisesTracked = false
  #stopPromiseHooks: (() => void) | undefined

  constructor(hooks: AsyncHooks) {
    this.#hooks = hooks
  }

  get called(): Scope | undefined {
    return this.#isCall === true && this.#asyncId === this.#hooks.executionAsyncId() ? this.#scope : undefined
  }

  call(scope: Scope, fn: AnyFunction, self: unknown, first: unknown, second: unknown): unknown {
    if (this.#isHooked === false) attempt(this.#hook)
    const outer = this.#scope
    const outerId = this.#asyncId
    const wasCall = this.#isCall
    this.#enter(scope, this.#hooks.executionAsyncId(), true)
    try {
      return Reflect.apply(fn, self, [first, second])
    } finally {
      this.#enter(outer, outerId, wasCall)
    }
  }

  current(): Scope | undefined {
    const asyncId = this.#hooks.executionAsyncId()
    if (asyncId === this.#asyncId) return this.#scope
    return asyncId === this.#unscopedId || asyncId > this.#lastScopedId
      ? undefined
      : this.#ofResource(asyncId)
  }

  ofPromise(promise: object): Scope | undefined {
    return PromiseScope.isOn(promise) ? PromiseScope.of(promise) : undefined
  }

  #enter(scope: Scope | undefined, asyncId: number, isCall: boolean): void {
    this.#scope = scope
    this.#asyncId = asyncId
    this.#isCall = isCall
  }

  #ofResource(asyncId: number): Scope | undefined {
    if (this.#isHooked === false) return undefined
    const resource: Resource = this.#hooks.executionAsyncResource()
    const scope = (this.#arePromisesTracked === true && this.ofPromise(resource)) || resource[TICK_SCOPE]
    if (scope !== undefined) return scope
    const stamped = resourceScopes.get(resource)
    // Callbacks that Node does not tell apart share the id 0.
    if (stamped === undefined && asyncId > 0) this.#unscopedId = asyncId
    return stamped
  }

  /** Not before it is needed, since it slows every promise. */
  readonly #hook = (): void => {
    this.#isHooked = true
    const promiseHooks = this.#promiseHooks()
    const stamp = outOfLine((resource: Resource, type: string, asyncId: number): void => {
      if (type === 'PROMISE') {
        this.#arePromisesTracked = true
        this.#lastScopedId = Number.POSITIVE_INFINITY
        promiseHooks.init(resource)
        return
      }
      const scope = this.current()
      if (scope !== undefined && asyncId > this.#lastScopedId) this.#lastScopedId = asyncId
      if (type === 'TickObject') resource[TICK_SCOPE] = scope
      else resourceScopes.set(resource, scope)
    })
    const init = (asyncId: number, type: string, _trigger: number, resource: Resource): void =>
      stamp(resource, type, asyncId)
    this.#stopPromiseHooks = enableWithoutPromises(this.#hooks.createHook({ init }), promiseHooks)
  }

  #promiseHooks(): PromiseHooks {
    return {
      init: (promise) => {
        // For a moment, both hooks hear of each promise.
        if (this.#arePromisesTracked === false || !PromiseScope.isOn(promise))
          new PromiseScope(promise, this.current())
      },
      before: (promise) => {
        if (this.#asyncId !== IDLE) this.#interrupted.push([this.#scope, this.#asyncId, this.#isCall])
        // Only between reactions, or one would never end.
        else if (this.#arePromisesTracked === true) return this.#stopPromiseHooks?.()
        this.#enter(PromiseScope.of(promise), this.#hooks.executionAsyncId(), false)
      },
      after: () => {
        if (this.#interrupted.length === 0) this.#enter(undefined, IDLE, false)
        else this.#enter(...(this.#interrupted.pop() as Running))
      },
    }
  }
}
