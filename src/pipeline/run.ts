import { type MapKey, nameOf, traitsOf } from '../maps/map-key.ts'
import { hook, type Proceed, type RunObserver, type RunSubject } from '../maps/observer.ts'
import { report } from '../maps/report.ts'
import { TypeMap } from '../maps/type-map.ts'
import type { Context } from './context.ts'
import { isRejection, Rejection } from './rejection.ts'
import { labelOf, type Step } from './step.ts'

/** What the caller of a pipeline may pass beside the request or the job. */
export interface RunOptions {
  /** Values for the steps to read. The run works on a fork, so one map can serve every run. */
  readonly extensions?: Pick<TypeMap, 'fork'>
  /** A map for the response extensions, for a caller that wants to read them. */
  readonly responseExtensions?: TypeMap
}

/** Where HTTP and jobs differ. */
export interface Protocol {
  /** The answer to give for a rejection. It may throw instead. */
  refuse(rejection: Rejection): unknown
  checkAnswer(answer: unknown, step: Step): void
}

export function mapsFor(options: RunOptions | undefined): Pick<Context, 'extensions' | 'responseExtensions'> {
  return {
    extensions: options?.extensions?.fork() ?? new TypeMap(),
    responseExtensions: options?.responseExtensions ?? new TypeMap(),
  }
}

/** One request's or job's way through the steps and back. */
export class Run {
  readonly #context: Context<'any'>
  readonly #protocol: Protocol
  #observer: RunObserver | undefined
  /** When the protocol throws a rejection on, the steps further out must not offer it again. */
  #refused: Rejection | undefined

  constructor(context: Context<'any'>, protocol: Protocol) {
    this.#context = context
    this.#protocol = protocol
  }

  start(root: Step, subject: RunSubject): Promise<unknown> {
    const { extensions, responseExtensions } = this.#context
    this.#observer = hook.observer?.runStarted?.(subject, extensions['~layer'], responseExtensions['~layer'])
    // The last step is a handler, which never hands on.
    return this.#step(root, async () => undefined, [])
  }

  async #step(step: Step, proceed: Proceed, values: readonly unknown[]): Promise<unknown> {
    const work = (next: Proceed): Promise<unknown> => this.#work(step, next, values)
    try {
      return await (this.#observer ? this.#observer.step(step, work, proceed) : work(proceed))
    } catch (error) {
      if (!isRejection(error) || error === this.#refused) throw error
      this.#refused = error
      return this.#protocol.refuse(error)
    }
  }

  async #work(step: Step, proceed: Proceed, values: readonly unknown[]): Promise<unknown> {
    // An extractor makes its own required read.
    if (step.kind !== 'extractor') this.#demand(step.demands.requires, step, 'requires')
    if (step.children) return this.#sequence(step.children, proceed)(values)
    const answer = await step.run?.(this.#context, this.#guard(step, proceed), values)
    this.#protocol.checkAnswer(answer, step)
    return answer
  }

  #sequence(steps: readonly Step[], last: Proceed): Proceed {
    return steps.reduceRight<Proceed>((next, step) => (values) => this.#step(step, next, values), last)
  }

  /** Holds a step to its declaration at the moment when it hands on. */
  #guard(step: Step, proceed: Proceed): Proceed {
    let isRunning = false
    return async (values) => {
      if (isRunning) throw new Error(`next() was called again in ${labelOf(step)} before it had settled.`)
      this.#demand(step.provides, step, 'declares that it provides')
      isRunning = true
      try {
        return await proceed(values)
      } finally {
        isRunning = false
      }
    }
  }

  /** Later steps have been told that these keys are not optional, so a run without them stops here. */
  #demand(keys: readonly MapKey[], step: Step, claim: string): void {
    const { extensions } = this.#context
    for (const key of keys) {
      const status = extensions.status(key)
      if (status === 'set' || status === 'inherited' || traitsOf(key)?.options.default) continue
      report(extensions['~layer'], 'miss', key, undefined, true)
      throw new Rejection(500, `${nameOf(key)} is not set, but ${labelOf(step)} ${claim} it.`)
    }
  }
}
