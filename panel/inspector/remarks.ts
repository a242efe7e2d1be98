import type { Catalog } from '../../src/trace/catalog.ts'
import type { Lane } from '../flow/lanes.ts'
import { foundNothing, isWrite, type Touch } from '../flow/touches.ts'
import { describeTouch } from '../flow/wording.ts'

/** What is worth knowing about an access, and does not show in its value. */
export function remarksOn(touch: Touch, lane: Lane, catalog: Catalog): string[] {
  const { phase, from, expected, unwatched } = touch.access
  const foreignWriter = from?.step === undefined ? undefined : catalog.steps.get(from.step)
  return [
    foundNothing(touch) && explainAbsence(touch, lane),
    phase === 'late' && 'This happened after the step had handed on.',
    from && `Another request wrote this value${foreignWriter ? `, in ${foreignWriter.name}` : ''}.`,
    expected && `The reader expected ${expected}.`,
    unwatched && 'Reads of this value cannot be recorded.',
  ].filter((remark) => typeof remark === 'string')
}

function explainAbsence(miss: Touch, { touches }: Lane): string {
  const last = touches.findLast(
    (touch) => touch.index < miss.index && (isWrite(touch) || touch.access.op === 'remove'),
  )
  if (last && isWrite(last)) return `It was left empty when ${describeTouch(last)}.`
  if (last) return `It had been ${describeTouch(last)}.`

  const next = touches.find((touch) => touch.index > miss.index && isWrite(touch))
  return next ? `It was ${describeTouch(next)} only afterwards.` : 'Nothing wrote it in this request.'
}
