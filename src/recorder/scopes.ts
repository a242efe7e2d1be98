import type { Scope } from './live-span.ts'
import type { LiveTrace } from './live-trace.ts'
import { asyncHooks } from './platform.ts'

/** Knows which step the running code belongs to. */
export interface Scopes {
  run<T>(scope: Scope, work: () => T): T
  /** `likely` is the trace that last used the carrier in question, for a platform that has to guess. */
  getStore(likely?: LiveTrace): Scope | undefined
}

export function createScopes(): Scopes {
  return asyncHooks ? new asyncHooks.AsyncLocalStorage<Scope>() : new GuessedScopes()
}

/** A page has no async context, so code that resumes after an `await` is put down to the step in charge. */
class GuessedScopes implements Scopes {
  #running: Scope | undefined
  #latest: LiveTrace | undefined

  run<T>(scope: Scope, work: () => T): T {
    const outer = this.#running
    this.#running = scope
    this.#latest = scope.span.trace
    try {
      return work()
    } finally {
      this.#running = outer
    }
  }

  getStore(likely?: LiveTrace): Scope | undefined {
    return (
      this.#running ?? [likely, this.#latest].find((trace) => trace?.state === 'pending')?.current.inbound
    )
  }
}
