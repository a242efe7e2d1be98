import { ABSENT } from '../maps/layer.ts'
import { hasDefault, type MapKey, nameOf } from '../maps/map-key.ts'
import { hook, type Proceed, type RunObserver, type RunSubject, type StepWork } from '../maps/observer.ts'
import { TypeMap } from '../maps/type-map.ts'
import type { Context } from './context.ts'
import { isRejection, Rejection } from './rejection.ts'
import { labelOf, NO_DEMANDS, type Step } from './step.ts'

/** What the caller of a pipeline may pass beside the request or the job. */
export interface RunOptions {
  /** Values for the steps to read. The run works on a fork, so one map can serve every run. */
  readonly extensions?: Pick<TypeMap, 'fork'>
  /** Sets values for this run alone, as its first step. */
  readonly provide?: (extensions: TypeMap) => unknown
  /** A map for the response extensions, for a caller that wants to read them. */
  readonly responseExtensions?: TypeMap
}

/** Where HTTP and jobs differ. */
export interface Protocol {
  /** The answer to give for a rejection. It may throw instead. */
  refuse(rejection: Rejection): unknown
  /** Checks what a step has returned, and gives what the step further out gets. */
  accept(answer: unknown, step: Step): unknown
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

  start(root: Step, subject: RunSubject, provide: RunOptions['provide']): Promise<unknown> {
    this.#observer = hook.observer?.runStarted(subject, this.#context.responseExtensions['~layer'])
    const work = async (proceed: Proceed): Promise<unknown> => {
      if (provide) await provide(this.#context.extensions)
      return this.#work(root, proceed, [])
    }
    // The last step is a handler, which never hands on.
    return this.#attempt(root, work, async () => undefined)
  }

  #step(step: Step, proceed: Proceed, values: readonly unknown[]): Promise<unknown> {
    return this.#attempt(step, (next) => this.#work(step, next, values), proceed)
  }

  async #attempt(step: Step, work: StepWork, proceed: Proceed): Promise<unknown> {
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
    const missing = step.kind === 'extractor' ? undefined : this.#firstMissing(step.demands.requires)
    if (missing !== undefined) {
      this.#observer?.missed(this.#context.extensions['~layer'], missing)
      const claim = step.claim ?? `${labelOf(step)} requires it`
      throw new Rejection(500, `${nameOf(missing)} is not set, but ${claim}.`)
    }
    if (step.children) return this.#sequence(step.children, proceed)(values)
    const answer = await step.run?.(this.#context, this.#guard(step, proceed), values)
    return this.#protocol.accept(answer, step)
  }

  #sequence(steps: readonly Step[], last: Proceed): Proceed {
    return steps.reduceRight<Proceed>((next, step) => (values) => this.#step(step, next, values), last)
  }

  /** Holds a step to its declaration at the moment when it hands on. */
  #guard(step: Step, proceed: Proceed): Proceed {
    let isRunning = false
    return async (values) => {
      if (isRunning) throw new Error(`next() was called again in ${labelOf(step)} before it had settled.`)
      isRunning = true
      try {
        const hasProvided = this.#firstMissing(step.provides) === undefined
        return await (hasProvided ? proceed(values) : this.#step(checkAfter(step), proceed, values))
      } finally {
        isRunning = false
      }
    }
  }

  /** Steps have been told that such keys are not optional, so a run without one must stop. */
  #firstMissing(keys: readonly MapKey[]): MapKey | undefined {
    // Through the layer, since this look is no step's read.
    const layer = this.#context.extensions['~layer']
    return keys.find((key) => layer.find(key) === ABSENT && !hasDefault(key))
  }
}

const checks = new WeakMap<Step, Step>()

/** A step of its own, so that the refusal comes back to the provider as any inner answer would. */
function checkAfter(provider: Step): Step {
  const check = checks.get(provider) ?? {
    kind: 'middleware',
    name: "the pipeline's check",
    demands: { ...NO_DEMANDS, requires: provider.provides },
    claim: `${labelOf(provider)} declares that it provides it`,
    provides: [],
  }
  checks.set(provider, check)
  return check
}
