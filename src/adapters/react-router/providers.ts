import { ownerOf } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { TokenStores } from '../core/token-stores.ts'
import { afterMethods, firstTimes, wrapMethods } from '../core/wrap.ts'
import { isProvider, type Provider, type Token } from './internals.ts'

/** Records what is read from and written to every `RouterContextProvider`. */
export class Providers {
  readonly tokens: TokenStores
  /** A provider does not say whether it holds a value or gave the token's default. */
  readonly #held = new WeakMap<Provider, WeakSet<Token>>()
  readonly #isNew = firstTimes()

  constructor(recorder: Recorder) {
    this.tokens = new TokenStores(recorder, 'context')
  }

  watchClass(prototype: object): void {
    const owner = ownerOf(prototype, 'get')
    if (!owner || !this.#isNew(owner)) return
    afterMethods<Provider>(owner, ['set'], (provider, [token, value]) => {
      if (Object(token) !== token) return
      this.#held.set(provider, (this.#held.get(provider) ?? new WeakSet()).add(token as Token))
      this.tokens.record(provider, 'write', token, value)
    })
    wrapMethods<Provider, [Token]>(owner, ['get'], (provider, [token], proceed) => {
      let value: unknown
      try {
        value = proceed()
      } catch (error) {
        this.tokens.record(provider, 'miss', token, undefined, true)
        throw error
      }
      const isDefault = !this.#held.get(provider)?.has(token) && Object.is(value, token?.defaultValue)
      this.tokens.record(provider, isDefault ? 'default' : 'get', token, value)
      return value
    })
  }

  /** Without middleware, `context` is an object of the app's own. */
  claim(context: unknown, host: LiveSpan): void {
    if (!isProvider(context)) return
    this.watchClass(Object.getPrototypeOf(context))
    this.tokens.claim(context, host)
  }
}
