import type { Span } from '../trace/model.ts'
import { type Course, hasValue, isByLibrary, isRead, isWrite, type Touch, type Turn } from './course.ts'
import { isParserPlaceholder } from './knowledge.ts'

/**
 * What came of a read that found nothing. `failed`: its step broke because of it. `refused`: its step
 * turned the request away, which may be just what the step is for.
 */
export type Harm = 'failed' | 'refused' | 'none'

type StepError = NonNullable<Span['error']>

const MISTAKES = new Set(['TypeError', 'ReferenceError'])
const ABOUT_ABSENCE = /undefined|null|required|missing|must (be|have)|not (a function|iterable)/i
const FIELD_OF_ABSENT = /\((?:reading|setting) '(.*)'\)$/
/** How far below a library's read its error may arise and still be about that read. */
const NEARBY_LINES = 8

/** A miss, or a read of something that only stands where the value should be. */
export function isEmptyRead(touch: Touch, course: Course): boolean {
  if (!isRead(touch)) return false
  if (!hasValue(touch)) return true
  const filler = touch.lane.findLast((other) => other.index < touch.index && isWrite(other))
  return course.trace.bodyType !== undefined && filler !== undefined && isParserPlaceholder(filler, course)
}

export function harmOf(read: Touch, course: Course): Harm {
  const { turn } = read
  const ending = turn && endingOf(turn, course)
  // Catching is the only way to make a throwing read optional.
  if (read.access.required && (ending === 'failure' || !read.site?.caught)) return 'failed'
  if (!turn || !ending) return 'none'
  if (ending === 'refusal') return read.access.phase ? 'none' : 'refused'
  const culprit = culpritOf(turn, course)
  if (culprit) return culprit === read ? 'failed' : 'none'
  // It caught an error that we never saw, so this read is no more than a suspect.
  return !turn.span.error && !read.access.phase && read.site?.use !== 'optional' ? 'refused' : 'none'
}

function endingOf({ span }: Turn, { trace }: Course): 'failure' | 'refusal' | undefined {
  const { error } = span
  if (error && MISTAKES.has(error.name)) return 'failure'
  const status = error?.status ?? trace.status ?? 0
  const isRefusal = status >= 300 && status < 500 && status !== 304
  if (error) return isRefusal ? 'refusal' : 'failure'
  if (span.outcome !== 'answer') return undefined
  return isRefusal ? 'refusal' : status >= 500 ? 'failure' : undefined
}

/** The one empty read that made a failed step fail, if any did. */
function culpritOf(turn: Turn, course: Course): Touch | undefined {
  const { error } = turn.span
  const suspects = turn.touches.filter(
    (touch) =>
      isEmptyRead(touch, course) &&
      (error !== undefined || touch.access.phase === undefined) &&
      !touch.lane.some(
        (later) => later.index > touch.index && later.turn === turn && hasValue(later) && !hasValue(touch),
      ),
  )
  const absent = suspects.filter((touch) => !hasValue(touch))
  const isMistake = error !== undefined && MISTAKES.has(error.name)
  return (
    absent.findLast(({ access }) => access.required) ??
    absent.findLast(({ site }) => site?.use === 'dereferenced') ??
    absent.findLast(({ site }) => site?.use === 'demanded' && !isMistake) ??
    suspects.findLast((touch) => error && touch.site?.use !== 'optional' && isAbout(error, touch, course))
  )
}

/** Weighs the error's kind and place against a read whose value was passed on. */
function isAbout(error: StepError, read: Touch, { catalog }: Course): boolean {
  if (!ABOUT_ABSENCE.test(error.message)) return false
  // A parser's empty body only breaks the code that uses a field of it, wherever that is.
  if (hasValue(read)) return MISTAKES.has(error.name)
  const names = [read.key.name, read.site?.alias]
  const mentions = (text: string): boolean => text.split(/[^\w$]+/).some((word) => names.includes(word))
  const [, field] = FIELD_OF_ABSENT.exec(error.message) ?? []
  if (mentions(error.message.replace(FIELD_OF_ABSENT, ''))) return true
  return error.sites.some((id, depth) => {
    const place = catalog.site(id)
    if (!place || place.file !== read.site?.file) return false
    const text = place.frame?.lines[place.line - place.frame.firstLine] ?? ''
    // Where the error arose, the code shows which value it was that had no such field.
    const subjects = field && depth === 0 ? subjectsOf(field, text) : []
    if (subjects.length > 0) return subjects.some(mentions)
    const distance = place.line - read.site.line
    return distance === 0 || mentions(text) || (isByLibrary(read) && distance > 0 && distance <= NEARBY_LINES)
  })
}

/** `order` and `cart` for `total` in `order.total + cart.total`. */
function subjectsOf(field: string, line: string): string[] {
  const accesses = [...line.matchAll(/([\w$]+)['"\])!]*(?=\.([\w$]+))/g)]
  return accesses.flatMap(([, subject = '', name]) => (name === field ? [subject] : []))
}
