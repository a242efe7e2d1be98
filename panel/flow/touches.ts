import type { Catalog } from '../../src/trace/catalog.ts'
import type { Access, Site, Trace } from '../../src/trace/model.ts'
import type { Snapshot } from '../../src/trace/snapshot.ts'
import { type Fault, isProblem } from '../store/recording.ts'
import type { Row, Rows } from './rows.ts'

/** An access, with all that the trace as a whole says about it. */
export interface Touch {
  /** Of the access in its trace. */
  index: number
  access: Access
  /** Equal for the touches of one key on one holder. */
  slot: string
  row: Row
  /** The position of `row`, from the top. */
  level: number
  site?: Site
  /** What was written, read or removed. */
  value?: Snapshot
  /** What an overwrite or a change replaced. */
  replaced?: Snapshot
  /** The life of the value that it leaves behind, read or removed. */
  life?: Life
  /** The most severe error or warning that points at it. */
  fault?: Fault
}

/** One value, from its write (or the first read, when it was there before the request) to its end. */
export interface Life {
  touches: Touch[]
  overwrittenBy?: Touch
}

export function isWrite({ access: { op } }: Touch): boolean {
  return op === 'insert' || op === 'overwrite' || op === 'change'
}

export function foundNothing({ access: { op } }: Touch): boolean {
  return op === 'miss' || op === 'default'
}

export function resolveTouches(
  trace: Trace,
  catalog: Catalog,
  layout: Rows,
  faults: readonly Fault[],
): Touch[] {
  const problems = faults.filter(isProblem)
  const livingBySlot = new Map<string, Life | undefined>()

  return layout.rowOfAccess.map((row, index) => {
    const access = trace.accesses[index] as Access
    const slot = `${access.key}.${access.holder ?? 0}`
    const living = livingBySlot.get(slot)
    const held = living?.touches.at(-1)?.value
    const touch: Touch = {
      index,
      access,
      slot,
      row,
      level: layout.rows.indexOf(row),
      site: catalog.site(access.site),
      value: access.value,
      fault: problems.find((fault) => fault.access === index),
    }
    if (foundNothing(touch)) return touch

    // Not `??`, because null is a value.
    if (touch.value === undefined) touch.value = held
    if (access.op === 'overwrite' || access.op === 'change') touch.replaced = held
    if (access.op === 'overwrite' && living) living.overwrittenBy = touch

    touch.life = living && !isNewValue(access, living) ? living : { touches: [] }
    touch.life.touches.push(touch)
    livingBySlot.set(slot, access.op === 'remove' ? undefined : touch.life)
    return touch
  })
}

function isNewValue({ op, from }: Access, living: Life): boolean {
  if (op === 'insert' || op === 'overwrite') return true
  // Another request's write does not show in this trace; only the read that finds it does.
  return from !== undefined && !from.changed && from.trace !== living.touches[0]?.access.from?.trace
}
