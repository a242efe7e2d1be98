import { HookedScopes } from './hooked-scopes.ts'
import type { Scope } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { type AsyncHooks, asyncHooks } from './platform.ts'

export type AnyFunction = (...args: never[]) => unknown

/** Knows which step the running code belongs to. */
export interface Scopes {
  /** The current one, if the running code is known to be inside `call`: in no callback, and before any `await`. */
  readonly called: Scope | undefined
  call(scope: Scope, fn: AnyFunction, self: unknown, first: unknown, second: unknown): unknown
  /** `likely` is the trace that last used the carrier in question, for a platform that has to guess. */
  current(likely?: LiveTrace): Scope | undefined
  /** Who made a promise, where Node does not report its rejection in that context. */
  ofPromise?(promise: object): Scope | undefined
}

function createScopes(): Scopes {
  if (!asyncHooks) return new GuessedScopes()
  const { node, bun, deno } = process.versions
  const isStorageHooked = Number.parseInt(node, 10) < 24 && !bun && !deno
  return isStorageHooked ? new HookedScopes(asyncHooks) : storedScopes(asyncHooks)
}

function storedScopes({ AsyncLocalStorage }: AsyncHooks): Scopes {
  const storage = new AsyncLocalStorage<Scope>()
  return {
    called: undefined,
    call: (scope, fn, self, first, second) => storage.run(scope, Reflect.apply, fn, self, [first, second]),
    current: () => storage.getStore(),
  }
}

/** A page has no async context, so code that resumes after an `await` is put down to the step in charge. */
class GuessedScopes implements Scopes {
  readonly called = undefined
  #running: Scope | undefined
  #latest: LiveTrace | undefined

  call(scope: Scope, fn: AnyFunction, self: unknown, first: unknown, second: unknown): unknown {
    const outer = this.#running
    this.#running = scope
    this.#latest = scope.span.trace
    try {
      return Reflect.apply(fn, self, [first, second])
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

/** A constant and no field of the recorder's, so that V8 folds it into the code that every access runs. */
export const scopes: Scopes = createScopes()

/** Who is touching a carrier of `trace`, even from a callback that runs in another request's context. */
export function scopeIn(trace: LiveTrace): Scope {
  const scope = scopes.current(trace)
  return scope !== undefined && scope.span.trace === trace ? scope : trace.current.inbound
}

/** Everything that `fn` does, at once or later, is attributed to `scope`. The trace's clock has just been read. */
export function applyIn(scope: Scope, fn: AnyFunction, self: unknown, args: readonly unknown[]): unknown {
  return scopes.call(scope, Function.prototype.apply, fn, self, args)
}
