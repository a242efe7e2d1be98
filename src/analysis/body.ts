// Body parsers write even when they have parsed nothing.
import { type Course, hasValue, isWrite, type Touch, type Turn } from './course.ts'
import { isEmptyObject } from './values.ts'
import { ignoresBody } from './well-known.ts'

/** Not a `null`, and not a parser's placeholder. */
export function isRealWrite(touch: Touch, course: Course): boolean {
  return isWrite(touch) && hasValue(touch) && !isParserPlaceholder(touch, course)
}

/** The `{}` that a body parser leaves when it passes, or that a sanitiser has put in the place of that. */
export function isParserPlaceholder(write: Touch, { trace }: Course): boolean {
  for (let touch: Touch | undefined = write; touch && isEmptyObject(touch.value); touch = touch.source) {
    if (touch.turn && ignoresBody(touch.turn.step, trace.bodyType)) return true
  }
  return false
}

/** It had nothing to parse or to sanitise in this request, and so gave `read` nothing. */
export function isIdleParser(turn: Turn, read: Touch, course: Course): boolean {
  const writes = read.lane.filter((touch) => touch.turn === turn && isWrite(touch))
  if (writes.some((touch) => isRealWrite(touch, course))) return false
  return (
    ignoresBody(turn.step, course.trace.bodyType) ||
    writes.some((touch) => isParserPlaceholder(touch, course))
  )
}
