import type { Carrier, LiveKey } from '../../recorder/carrier.ts'
import { attempt } from '../../recorder/guard.ts'
import { Holder } from '../../recorder/holder.ts'
import { isObject } from '../../recorder/inert.ts'
import type { LiveSpan } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { variableDeclaredAt, variablePassedAt, variablesPassedIn } from './token-names.ts'

type Operation = Parameters<Holder['record']>[0]

interface Store {
  readonly holder: Holder
  /** What was written before any request had it. */
  readonly early: Map<LiveKey, { readonly value: unknown; readonly site: number | undefined }>
}

/** Records the containers of one framework whose keys are tokens. */
export class TokenStores {
  readonly #recorder: Recorder
  readonly #carrier: Carrier
  readonly #describe: (token: object) => string | undefined
  readonly #origins = new WeakMap<object, number | undefined>()
  readonly #keys = new WeakMap<object, LiveKey | undefined>()
  readonly #stores = new WeakMap<object, Store>()
  readonly #guessed = new Set<string>()
  #unnamed = 0

  constructor(
    recorder: Recorder,
    carrier: string,
    describe: (token: object) => string | undefined = () => undefined,
  ) {
    this.#recorder = recorder
    this.#carrier = recorder.carrier(carrier)
    this.#describe = describe
  }

  noteOrigin(token: object): void {
    this.#origins.set(token, this.#recorder.sites.ofCaller())
  }

  /** Never throws. */
  record(container: object, op: Operation, token: unknown, value?: unknown, required?: true): void {
    attempt(() => {
      const { holder, early } = this.#storeOf(container)
      const scope = holder.scope()
      const key = isObject(token) ? this.#keyOf(token, scope?.span) : undefined
      if (!key) return
      if (!scope && op === 'write') early.set(key, { value, site: this.#recorder.sites.ofCaller() })
      else if (op === 'write' || op === 'remove') early.delete(key)
      if (scope) holder.record(op, key, value, { scope, required })
    })
  }

  /** Shows in a request what the container came to it with. */
  claim(container: object, host: LiveSpan): void {
    const { holder, early } = this.#storeOf(container)
    for (const [key, { value, site }] of early) {
      holder.record('write', key, value, { isSeed: true, scope: host.inbound, site: { id: site } })
    }
    early.clear()
  }

  #storeOf(container: object): Store {
    const store = this.#stores.get(container) ?? {
      holder: new Holder(this.#recorder, this.#carrier),
      early: new Map(),
    }
    this.#stores.set(container, store)
    return store
  }

  #keyOf(token: object, span: LiveSpan | undefined): LiveKey | undefined {
    if (this.#keys.has(token)) return this.#keys.get(token)
    const { sites, definitions } = this.#recorder
    const origin = this.#origins.get(token)
    const variable =
      variableDeclaredAt(definitions.catalog.site(origin)) ??
      variablePassedAt(definitions.catalog.site(sites.ofCaller())) ??
      this.#guessFrom(span)
    const description = this.#describe(token)
    // Outside a step there may be nothing to go by yet.
    if (!description && !variable && !span) return undefined
    const name = description || variable || `context #${++this.#unnamed}`
    const key = this.#carrier.argument(token, name, {
      origin,
      alias: variable === name ? undefined : variable,
    })
    this.#keys.set(token, key)
    return key
  }

  /** A step meets its tokens in the order of its text, and this is the first that has no name yet. */
  #guessFrom(span: LiveSpan | undefined): string | undefined {
    const candidates = variablesPassedIn(span?.step?.source?.text ?? '')
    const name = candidates.find((candidate) => !this.#guessed.has(candidate)) ?? candidates[0]
    if (name) this.#guessed.add(name)
    return name
  }
}
