import type { LiveSpan, Scope } from '../../recorder/live-span.ts'
import type { Ending } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import { applyIn } from '../../recorder/scopes.ts'
import { type Done, precededBy } from '../core/settle.ts'
import type { AnyFunction } from '../core/wrap.ts'
import type { Reply } from './internals.ts'

type How = 'leave' | 'settle'
type Reaction = (outcome: unknown) => void

/**
 * One call of a hook, which ends by calling back, by throwing or with its promise. It stands in for that promise:
 * Fastify only calls `then` on it, so the end can be seen without one more.
 */
export class HookCall {
  readonly #span: LiveSpan
  /** Only on the way in, where to send it is to answer. */
  readonly #reply: Reply | undefined
  #promise: Promise<unknown> | undefined
  #proceed: Reaction | undefined
  #fail: Reaction | undefined

  constructor(span: LiveSpan, reply: Reply | undefined) {
    this.#span = span
    this.#reply = reply
  }

  /** For a hook that may end by calling back. */
  precede(done: Done): Done {
    return precededBy((error) => this.#end('leave', error), done)
  }

  run(scope: Scope, fn: AnyFunction, self: unknown, args: unknown[]): unknown {
    try {
      const result = applyIn(scope, fn, self, args)
      if (!types.isPromise(result)) return result
      this.#promise = result
      return this
    } catch (error) {
      this.#end('settle', error)
      throw error
    }
  }

  // biome-ignore lint/suspicious/noThenProperty: it is meant to be a thenable
  then(proceed: Reaction, fail: Reaction): void {
    this.#proceed = proceed
    this.#fail = fail
    ;(this.#promise as Promise<unknown>).then(this.#fulfilled.bind(this), this.#rejected.bind(this))
  }

  #fulfilled(value: unknown): void {
    this.#end('settle', undefined)
    ;(this.#proceed as Reaction)(value)
  }

  #rejected(error: unknown): void {
    this.#end('settle', error)
    ;(this.#fail as Reaction)(error)
  }

  #end(how: How, error: unknown): void {
    const reply = this.#reply
    conclude(this.#span, how, reply !== undefined && reply.sent === true ? 'answer' : 'next', error)
  }
}

export function conclude(span: LiveSpan, how: How, outcome: Ending, error: unknown): void {
  if (!error && span.outcome !== 'open') return
  if (how === 'leave') span.trace.leave(span, error ? 'error' : outcome, error)
  else span.trace.settle(span, error ? 'error' : outcome, error)
}
