import { attempt } from './guard.ts'
import { Host, hiddenField } from './hidden-field.ts'
import type { Scope } from './live-span.ts'
import type { AsyncHooks } from './platform.ts'
import { enableWithoutPromises, type PromiseHooks } from './promise-hooks.ts'
import type { AnyFunction, Scopes } from './scopes.ts'

/** A call of a step, or a promise's reaction, that is running. */
interface Frame {
  readonly scope: Scope | undefined
  /** The async id under which it was entered. A callback inside it has another. */
  readonly asyncId: number
  readonly isCall: boolean
  readonly outer: Frame | undefined
}

/** No callback has its async id. */
const NO_FRAME: Frame = { scope: undefined, asyncId: -1, isCall: false, outer: undefined }

const resourceScopes = hiddenField<Scope | undefined>()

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
  #frame = NO_FRAME
  /** Node tracks promises for a hook of the app's, so they are async resources like any other. */
  #arePromisesTracked = false
  #stopPromiseHooks: (() => void) | undefined

  constructor(hooks: AsyncHooks) {
    this.#hooks = hooks
  }

  get isInCall(): boolean {
    const frame = this.#frame
    return frame.isCall && frame.asyncId === this.#hooks.executionAsyncId()
  }

  apply(scope: Scope, fn: AnyFunction, self: unknown, args: readonly unknown[]): unknown {
    if (!this.#isHooked) attempt(this.#hook)
    const outer = this.#frame
    this.#frame = { scope, asyncId: this.#hooks.executionAsyncId(), isCall: true, outer }
    try {
      return Reflect.apply(fn, self, args)
    } finally {
      this.#frame = outer
    }
  }

  current(): Scope | undefined {
    const frame = this.#frame
    return frame.asyncId === this.#hooks.executionAsyncId() ? frame.scope : this.#ofResource()
  }

  ofPromise(promise: object): Scope | undefined {
    return PromiseScope.isOn(promise) ? PromiseScope.of(promise) : undefined
  }

  #ofResource(): Scope | undefined {
    if (!this.#isHooked) return undefined
    const resource = this.#hooks.executionAsyncResource()
    return (this.#arePromisesTracked && this.ofPromise(resource)) || resourceScopes.get(resource)
  }

  /** Not before it is needed, since it slows every promise. */
  readonly #hook = (): void => {
    this.#isHooked = true
    const promiseHooks = this.#promiseHooks()
    const init = (_id: number, type: string, _trigger: number, resource: object): void => {
      if (type === 'PROMISE') {
        this.#arePromisesTracked = true
        promiseHooks.init(resource)
      } else resourceScopes.set(resource, this.current())
    }
    this.#stopPromiseHooks = enableWithoutPromises(this.#hooks.createHook({ init }), promiseHooks)
  }

  #promiseHooks(): PromiseHooks {
    return {
      init: (promise) => {
        // For a moment, both hooks hear of each promise.
        if (!this.#arePromisesTracked || !PromiseScope.isOn(promise))
          new PromiseScope(promise, this.current())
      },
      before: (promise) => {
        const outer = this.#frame
        // Only between reactions, or a frame would never end.
        if (this.#arePromisesTracked && outer === NO_FRAME) return this.#stopPromiseHooks?.()
        const asyncId = this.#hooks.executionAsyncId()
        this.#frame = { scope: PromiseScope.of(promise), asyncId, isCall: false, outer }
      },
      after: () => {
        this.#frame = this.#frame.outer ?? NO_FRAME
      },
    }
  }
}
