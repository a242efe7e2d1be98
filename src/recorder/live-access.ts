import type { Access } from '../trace/model.ts'
import type { CallSite } from './call-sites.ts'
import type { LiveSpan, Phase } from './live-span.ts'

/** An access whose span has no index yet. Every one has the same fields, which keeps the code on it fast. */
export interface LiveAccess {
  readonly op: Access['op']
  readonly key: number
  readonly site: CallSite
  /** Microseconds from the start of the trace. */
  readonly at: number
  span: LiveSpan
  phase: Phase
  value: Access['value']
  ref: Access['ref']
  /** What few accesses have. */
  rare: Pick<Access, 'holder' | 'changed' | 'required' | 'expected' | 'unwatched' | 'from'> | undefined
}

export function createAccess(
  op: Access['op'],
  key: number,
  site: CallSite,
  span: LiveSpan,
  at: number,
): LiveAccess {
  return { op, key, site, at, span, phase: span.phase, value: undefined, ref: undefined, rare: undefined }
}

export function note(access: LiveAccess, rare: LiveAccess['rare']): void {
  access.rare = { ...access.rare, ...rare }
}
