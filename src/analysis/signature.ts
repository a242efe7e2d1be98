import { isNullish, sameSnapshot } from '../trace/snapshot.ts'
import { type Course, isWrite, type Touch } from './course.ts'
import { haveSameShape, isPlaceholder } from './values.ts'

/** Equal for two courses when they differ in nothing that a diagnosis looks at. */
export function signatureOf({ trace, touches }: Course): string {
  const spans = trace.spans.map(
    ({ step, outcome, error, unawaited }) =>
      `${step}${outcome[0]}${unawaited ? '!' : ''}${error ? [error.name, error.status, error.sites] : ''}`,
  )
  const head = [trace.process, trace.kind, trace.state, trace.status, trace.bodyType]
  return `${head} ${spans} ${touches.map(touchSignature)}`
}

function touchSignature(touch: Touch): string {
  const { op, key, holder, span, phase, site, required, expected, from } = touch.access
  const origin = from ? `<${from.step}.${from.site}.${from.blind}` : ''
  return `${op}${key}.${holder ?? ''}.${span}.${site}${phase ?? ''}${required ? '!' : ''}${expected ?? ''}${origin}${valueClass(touch)}`
}

function valueClass(touch: Touch): string {
  const { value, source } = touch
  if (value === undefined) return ''
  if (isNullish(value)) return '-'
  if (isPlaceholder(value)) return '0'
  if (!isWrite(touch) || source?.value === undefined) return touch.access.changed ? '~' : '+'
  return sameSnapshot(source.value, value) ? '=' : haveSameShape(source.value, value) ? '≈' : '≠'
}
