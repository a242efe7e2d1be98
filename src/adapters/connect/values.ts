import { isObject } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { TokenStores } from '../core/token-stores.ts'
import { afterMethods, firstTimes, wrapMethods } from '../core/wrap.ts'
import type { ContextKey } from './internals.ts'

/** Records what is read from and written to `ContextValues`. */
export class Values {
  readonly tokens: TokenStores
  readonly #isNew = firstTimes()

  constructor(recorder: Recorder) {
    this.tokens = new TokenStores(recorder, 'contextValues', (key) => (key as ContextKey).id.description)
  }

  /** Each has methods of its own. */
  watch(values: object): void {
    if (!this.#isNew(values)) return
    const { tokens } = this
    const holds = (key: unknown): boolean => isObject(key) && (key as ContextKey).id in values
    afterMethods(values, ['set'], (_self, [key, value]) => tokens.record(values, 'write', key, value))
    afterMethods(values, ['get'], (_self, [key], value) => {
      tokens.record(values, holds(key) ? 'get' : value === undefined ? 'miss' : 'default', key, value)
    })
    wrapMethods(values, ['delete'], (_self, [key], proceed) => {
      if (holds(key)) tokens.record(values, 'remove', key)
      return proceed()
    })
  }

  claim(values: unknown, host: LiveSpan): void {
    if (!isObject(values)) return
    this.watch(values)
    this.tokens.claim(values, host)
  }
}
