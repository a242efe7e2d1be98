import type { Scope } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { asyncHooks } from './platform.ts'

export type AnyFunction = (...args: never[]) => unknown
type AsyncHooks = NonNullable<typeof asyncHooks>

/** Knows which step the running code belongs to. */
export interface Scopes {
  /** The running code is known to be inside `apply`, and not in a callback or after an `await`. */
  readonly isInCall: boolean
  apply(scope: Scope, fn: AnyFunction, self: unknown, args: readonly unknown[]): unknown
  /** `likely` is the trace that last used the carrier in question, for a platform that has to guess. */
  current(likely?: LiveTrace): Scope | undefined
}

export function createScopes(): Scopes {
  if (!asyncHooks) return new GuessedScopes()
  const { node, bun, deno } = process.versions
  const isStorageHooked = Number.parseInt(node, 10) < 24 && !bun && !deno
  return isStorageHooked ? new HookedScopes(asyncHooks) : storedScopes(asyncHooks)
}

function storedScopes({ AsyncLocalStorage }: AsyncHooks): Scopes {
  const storage = new AsyncLocalStorage<Scope>()
  return {
    isInCall: false,
    apply: (scope, fn, self, args) => storage.run(scope, Reflect.apply, fn, self, args),
    current: () => storage.getStore(),
  }
}

const SCOPE = Symbol('typemap-devtools')

type Resource = { [SCOPE]?: Scope }

/**
 * Before Node 24, `AsyncLocalStorage` rests on this same hook, but calls into C++ at each use to find the
 * running resource. Inside a step's own call there is no need to.
 */
class HookedScopes implements Scopes {
  readonly #hooks: AsyncHooks
  #isHooked = false
  #running: Scope | undefined
  /** The async id under which `#running` was entered. A callback inside it has another. */
  #runningIn = -1

  constructor(hooks: AsyncHooks) {
    this.#hooks = hooks
  }

  get isInCall(): boolean {
    return this.#hooks.executionAsyncId() === this.#runningIn
  }

  apply(scope: Scope, fn: AnyFunction, self: unknown, args: readonly unknown[]): unknown {
    if (!this.#isHooked) this.#hook()
    const outer = this.#running
    const outerId = this.#runningIn
    this.#running = scope
    this.#runningIn = this.#hooks.executionAsyncId()
    try {
      return Reflect.apply(fn, self, args)
    } finally {
      this.#running = outer
      this.#runningIn = outerId
    }
  }

  current(): Scope | undefined {
    if (this.isInCall) return this.#running
    return this.#isHooked ? (this.#hooks.executionAsyncResource() as Resource)[SCOPE] : undefined
  }

  /** Not before it is needed, since it slows every promise. */
  #hook(): void {
    this.#isHooked = true
    const init = (_id: number, _type: string, _trigger: number, resource: Resource): void => {
      resource[SCOPE] = this.current()
    }
    this.#hooks.createHook({ init }).enable()
  }
}

/** A page has no async context, so code that resumes after an `await` is put down to the step in charge. */
class GuessedScopes implements Scopes {
  readonly isInCall = false
  #running: Scope | undefined
  #latest: LiveTrace | undefined

  apply(scope: Scope, fn: AnyFunction, self: unknown, args: readonly unknown[]): unknown {
    const outer = this.#running
    this.#running = scope
    this.#latest = scope.span.trace
    try {
      return Reflect.apply(fn, self, args)
    } finally {
      this.#running = outer
    }
  }

  current(likely?: LiveTrace): Scope | undefined {
    return (
      this.#running ?? [likely, this.#latest].find((trace) => trace?.state === 'pending')?.current.inbound
    )
  }
}
