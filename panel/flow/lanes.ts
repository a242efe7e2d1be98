import type { Catalog } from '../../src/trace/catalog.ts'
import type { Finding, Severity } from '../../src/trace/finding.ts'
import type { Access, Key } from '../../src/trace/model.ts'
import { uniqueBy } from '../common/unique-by.ts'
import type { Row, Rows } from './rows.ts'
import { isWrite, type Life, type Touch } from './touches.ts'

/** The column of one key on one holder. Positions in it are the levels of rows. */
export interface Lane {
  slot: string
  label: string
  key?: Key
  /** Tells it from another lane of the same label. */
  distinction?: string
  touches: Touch[]
  /** For each row in which the key was touched, the touch that stands for the rest. From the top. */
  marks: Touch[]
  lines: Line[]
  arrows: Arrow[]
  severity?: Severity
}

/** The life of one value. */
export interface Line {
  life: Life
  top: number
  bottom: number
  /** Set when the write that began it is at fault. */
  severity?: Severity
}

/** From the write that came too late, or never, to the read that needed it. */
export interface Arrow {
  reader: Touch
  writer: Row
  /** The level of `writer`. */
  from: number
  wasWritten: boolean
}

/** When a step touched a key several times, the first of these is drawn. */
const PROMINENCE: Access['op'][] = ['remove', 'insert', 'overwrite', 'change', 'miss', 'default', 'get']

/** In order of first use, so that the flow runs from top left to bottom right. */
export function layOutLanes(touches: Touch[], catalog: Catalog, layout: Rows): Lane[] {
  const firsts = uniqueBy(touches, ({ slot }) => slot)
  const keys = firsts.map(({ access }) => catalog.keys.get(access.key))

  return firsts.map(({ slot, access }, position) => {
    const key = keys[position]
    const own = touches.filter((touch) => touch.slot === slot)
    const severities = own.map(({ fault }) => fault?.finding.severity)
    return {
      slot,
      key,
      label: key?.label ?? 'unknown key',
      distinction: key && distinguish(key, access.holder, keys, catalog),
      touches: own,
      marks: chooseMarks(own),
      lines: [...new Set(own.flatMap(({ life }) => life ?? []))].map(lineOf),
      arrows: own.flatMap((touch) => arrowTo(touch, own, layout) ?? []),
      severity: severities.includes('error') ? 'error' : severities.find(Boolean),
    }
  })
}

/** The writer did write, but under another name or token. */
export function isMixUp({ kind }: Finding): boolean {
  return kind === 'wrong-key' || kind === 'duplicate-key'
}

function distinguish(key: Key, holder = 0, keys: (Key | undefined)[], catalog: Catalog): string | undefined {
  const namesakes = keys.filter((other) => other?.label === key.label)
  const origin = catalog.site(key.origin)
  const parts = [
    namesakes.some((other) => other !== key) &&
      (origin ? `${origin.file}:${origin.line}` : `${key.carrier} key ${key.id}`),
    namesakes.filter((other) => other === key).length > 1 && `${key.carrier} ${holder + 1}`,
  ]
  return parts.filter(Boolean).join(', ') || undefined
}

function chooseMarks(touches: Touch[]): Touch[] {
  const rank = ({ fault, access }: Touch): number => (fault ? -1 : PROMINENCE.indexOf(access.op))
  const ranked = touches.toSorted((a, b) => a.level - b.level || rank(a) - rank(b))
  return uniqueBy(ranked, ({ level }) => level)
}

function lineOf(life: Life): Line {
  const levels = [...life.touches, life.overwrittenBy].flatMap((touch) => touch?.level ?? [])
  return {
    life,
    top: Math.min(...levels),
    bottom: Math.max(...levels),
    severity: life.touches[0]?.fault?.finding.severity,
  }
}

function arrowTo(reader: Touch, touches: Touch[], { rows, rowOfSpan }: Rows): Arrow | undefined {
  const { fault } = reader
  if (fault?.writerSpan === undefined || isWrite(reader) || isMixUp(fault.finding)) return undefined

  const writes = touches.filter((touch) => isWrite(touch) && touch.access.span === fault.writerSpan)
  const tooLate = writes.find(({ index }) => index > reader.index)
  if (tooLate) return { reader, writer: tooLate.row, from: tooLate.level, wasWritten: true }

  const writer = rowOfSpan[fault.writerSpan]
  const neverWrote = writer && writes.length === 0
  return neverWrote ? { reader, writer, from: rows.indexOf(writer), wasWritten: false } : undefined
}
