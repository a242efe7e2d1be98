import type { LiveSpan, Scope } from '../../recorder/live-span.ts'
import type { Ending } from '../../recorder/live-trace.ts'
import { types } from '../../recorder/platform.ts'
import { applyIn } from '../../recorder/scopes.ts'
import { type Done, precededBy } from '../core/settle.ts'
import type { AnyFunction } from '../core/wrap.ts'
import type { Reply } from './internals.ts'

type How = 'leave' | 'settle'

/**
 * One call of a hook, which ends by calling back, by throwing or with its promise. It stands in for that promise:
 * Fastify only calls `then` on it, so the end can be seen without one more.
 */
export class HookCall {
  readonly #span: LiveSpan
  /** Only on the way in, where to send it is to answer. */
  readonly #reply: Reply | undefined
  #promise: Promise<unknown> | undefined

  constructor(span: LiveSpan, reply: Reply | undefined) {
    this.#span = span
    this.#reply = reply
  }

  /** The last of `args` is the callback. */
  run(scope: Scope, fn: AnyFunction, self: unknown, args: unknown[]): unknown {
    args[args.length - 1] = precededBy((error) => this.#end('leave', error), args[args.length - 1] as Done)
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
  then(proceed: (value: unknown) => void, fail: (error: unknown) => void): void {
    this.#promise?.then(
      (value) => {
        this.#end('settle', undefined)
        proceed(value)
      },
      (error) => {
        this.#end('settle', error)
        fail(error)
      },
    )
  }

  #end(how: How, error: unknown): void {
    conclude(this.#span, how, this.#reply?.sent === true ? 'answer' : 'next', error)
  }
}

export function conclude(span: LiveSpan, how: How, outcome: Ending, error: unknown): void {
  if (error || span.outcome === 'open') span.trace[how](span, error ? 'error' : outcome, error)
}
