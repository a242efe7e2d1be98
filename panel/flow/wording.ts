import type { Access } from '../../src/trace/model.ts'
import type { Row } from './rows.ts'
import type { Touch } from './touches.ts'

const VERBS: Record<Access['op'], string> = {
  insert: 'written',
  overwrite: 'overwritten',
  change: 'changed in place',
  get: 'read',
  miss: 'missed',
  default: 'read as its default',
  remove: 'removed',
}

const PHASES = { late: 'late', out: 'way out' }

/** `requestId (way out)` */
export function rowTitle({ name, phase }: Row): string {
  return phase ? `${name} (${PHASES[phase]})` : name
}

/** `missed by addToCart` */
export function describeTouch({ access, row }: Touch): string {
  return `${VERBS[access.op]} ${row.span ? 'by ' : ''}${rowTitle(row)}`
}
