import type { Catalog } from '../../src/trace/catalog.ts'
import type { Access } from '../../src/trace/model.ts'
import type { Lane } from '../flow/lanes.ts'
import { foundNothing, isWrite, type Touch } from '../flow/touches.ts'
import { describeTouch } from '../flow/wording.ts'

/** What is worth knowing about an access, and does not show in its value. */
export function remarksOn(touch: Touch, lane: Lane, catalog: Catalog): string[] {
  const { phase, from, expected, unwatched } = touch.access
  return [
    foundNothing(touch) && explainAbsence(touch, lane),
    phase === 'late' && 'This happened after the step had handed on.',
    from && explainLeak(from, catalog),
    expected && `The reader expected ${expected}.`,
    unwatched && 'Reads of this value cannot be recorded.',
  ].filter((remark) => typeof remark === 'string')
}

function explainAbsence(miss: Touch, { touches, arrows }: Lane): string {
  const last = touches.findLast(
    (touch) => touch.index < miss.index && (isWrite(touch) || touch.access.op === 'remove'),
  )
  if (last && isWrite(last)) return `It was left empty when ${describeTouch(last)}.`
  if (last) return `It had been ${describeTouch(last)}.`

  const next = touches.find((touch) => touch.index > miss.index && isWrite(touch))
  if (next) return `It was ${describeTouch(next)} only afterwards.`

  const writer = arrows.find(({ reader }) => reader === miss)?.writer
  return `Nothing wrote it in this request${writer ? `; ${writer.name} would have` : ''}.`
}

function explainLeak({ step, changed }: NonNullable<Access['from']>, catalog: Catalog): string {
  const writer = step === undefined ? undefined : catalog.steps.get(step)
  const deed = changed?.length ? `changed its ${changed.join(', ')}` : 'wrote this value'
  return `Another request ${deed}${writer ? `, in ${writer.name}` : ''}.`
}
