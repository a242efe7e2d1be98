import { isNullish, sameSnapshot } from '../trace/snapshot.ts'
import { type Course, isWrite, type Touch } from './course.ts'
import { Fingerprint } from './fingerprint.ts'
import { haveSameShape, isPlaceholder, isPromise } from './values.ts'

/** Equal for two courses of one process and `group` when they differ in nothing that a diagnosis looks at. */
export function signatureOf({ trace, touches }: Course, group: string): number {
  const print = new Fingerprint().text(group).text(trace.kind).text(trace.state)
  print.number(trace.status).text(trace.bodyType).number(trace.spans.length)
  for (const { step, outcome, error, unawaited } of trace.spans) {
    print.number(step).text(outcome).flag(unawaited).flag(error)
    if (error) print.text(error.name).number(error.status).text(String(error.sites))
  }
  for (const touch of touches) {
    const { op, key, holder, span, phase, site, required, expected, from } = touch.access
    print.text(op).number(key).number(holder).number(span).number(site).text(phase)
    print.flag(required).text(expected).text(valueClass(touch)).flag(from)
    if (from) print.number(from.step).number(from.site).flag(from.blind)
  }
  return print.value
}

function valueClass(touch: Touch): string {
  const { value, source } = touch
  if (value === undefined) return ''
  if (isNullish(value)) return '-'
  if (isPlaceholder(value)) return '0'
  if (isPromise(value)) return '…'
  if (!isWrite(touch) || source?.value === undefined) return touch.access.changed ? '~' : '+'
  return sameSnapshot(source.value, value) ? '=' : haveSameShape(source.value, value) ? '≈' : '≠'
}
