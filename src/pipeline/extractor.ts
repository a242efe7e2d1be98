import { typeNameOf } from '../maps/map-key.ts'
import type { Context, Kind } from './context.ts'
import type { Typed } from './needs.ts'
import { combine, type Demands, type Step } from './step.ts'

/** Takes one typed value out of a request or a job, or rejects it. */
export interface Extractor<Value, Needs = never> extends Typed<Needs> {
  /** Not for use outside this package. */
  readonly '~extraction': Extraction<Value>
}

export interface Extraction<Value = unknown> {
  /** Empty for a custom extractor that has none. */
  readonly name: string
  readonly demands: Demands
  /** `isRequired` is false when the caller will carry on without the value. */
  read(context: Context<'any'>, isRequired: boolean): Value | Promise<Value>
}

export type AnyExtractor = Extractor<unknown, unknown>

export type ValuesOf<Extractors> = Extractors extends readonly unknown[]
  ? {
      -readonly [I in keyof Extractors]: Extractors[I] extends Extractor<infer Value, unknown> ? Value : never
    }
  : never

/** The caller's return type says what the value and the needs are, and `demands` must match them. */
export function defineExtractor<On extends Kind = 'http'>(
  name: string,
  demands: Partial<Demands>,
  read: (context: Context<On>, isRequired: boolean) => unknown,
): Extractor<never> {
  return { '~extraction': { name, demands: combine([demands]), read } as Extraction<never> }
}

export function extractionOf(extractor: AnyExtractor): Extraction {
  const extraction = extractor?.['~extraction']
  if (extraction) return extraction
  const hint = typeof extractor === 'function' ? ' Did you forget to call it?' : ''
  throw new TypeError(`Expected an extractor, but got ${typeNameOf(extractor)}.${hint}`)
}

export function extractionsOf(extractors: readonly AnyExtractor[]): Extraction[] {
  if (Array.isArray(extractors)) return extractors.map(extractionOf)
  throw new TypeError(`Expected an array of extractors, but got ${typeNameOf(extractors)}.`)
}

export function extractorSteps(extractors: readonly AnyExtractor[]): Step[] {
  return extractionsOf(extractors).map(({ name, demands, read }) => ({
    kind: 'extractor',
    name,
    demands,
    provides: [],
    run: async (context, proceed, values) => proceed([...values, await read(context, true)]),
  }))
}
