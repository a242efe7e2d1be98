import type { Site, Span } from '../trace/model.ts'
import { isParserPlaceholder } from './body.ts'
import {
  type Course,
  hasValue,
  isInLibrary,
  isRead,
  isWrite,
  lineAt,
  lineage,
  type Touch,
  type Turn,
} from './course.ts'
import { canonical, knownAs, usualProvider } from './well-known.ts'

/**
 * What came of a read that found nothing. `failed`: its step broke because of it. `refused`: its step
 * turned the request away, which may be just what the step is for.
 */
export type Harm = 'failed' | 'refused' | 'none'

type StepError = NonNullable<Span['error']>

const MISTAKES = new Set(['TypeError', 'ReferenceError'])
const ABOUT_ABSENCE = /undefined|null|required|missing|must (be|have)|not (a function|iterable)/i
const FIELD_OF_ABSENT = /(?:(null|undefined) )?\((?:reading|setting) '(.*)'\)$/
/** Validators keep their message out of sight, or spend it on a list of issues. */
const FROM_SCHEMA = /Zod|Vali/
/** Reading a Fastify decorator's initial `null` is a miss. */
const NULL_UNTIL_SET = new Set(['request', 'reply'])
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
  if (isTolerated(read)) return 'none'
  if (read.access.required && (ending === 'failure' || !read.site?.caught)) return 'failed'
  if (!turn || !ending) return 'none'
  if (ending === 'refusal') return read.access.phase || isBystander(read, course) ? 'none' : 'refused'
  const culprit = culpritOf(turn, course)
  if (culprit) return culprit === read ? 'failed' : 'none'
  // It caught an error that we never saw, so this read is no more than a suspect.
  return !turn.span.error && !read.access.phase && read.site?.use !== 'optional' ? 'refused' : 'none'
}

function isTolerated({ access, site }: Touch): boolean {
  return access.required === true && site?.caught === true && site.use === 'optional'
}

/**
 * The step did without the value, and then either redirected, as it does after a form that succeeds, or ran
 * another inside it, which gave the answer.
 */
function isBystander({ site, turn }: Touch, { trace, turns }: Course): boolean {
  if (site?.use !== 'optional' || turn?.span.error) return false
  const hasAnswered = ({ parent, span }: Turn): boolean => parent === turn && span.outcome === 'answer'
  return (trace.status ?? 0) < 400 || turns.some(hasAnswered)
}

function endingOf(turn: Turn, { trace, turns }: Course): 'failure' | 'refusal' | undefined {
  const { span, step } = turn
  const { error } = span
  if (error && MISTAKES.has(error.name)) return 'failure'
  const status = error?.status ?? trace.status ?? 0
  const isRefusal = status >= 300 && status < 500 && status !== 304
  if (error) return isRefusal ? 'refusal' : 'failure'
  if (span.outcome !== 'answer') return undefined
  // The status is that of the step that threw: one inside this one, or a loader beside it.
  const isToBlame = (other: Turn): boolean =>
    other.span.error !== undefined && (step.kind === 'loader' || lineage(other).includes(turn))
  if (turns.some(isToBlame)) return undefined
  return isRefusal ? 'refusal' : status >= 500 ? 'failure' : undefined
}

/** The one empty read that made a failed step fail, if any did. */
function culpritOf(turn: Turn, course: Course): Touch | undefined {
  const { error } = turn.span
  const suspects = turn.touches.filter(
    (touch) =>
      isEmptyRead(touch, course) &&
      !isTolerated(touch) &&
      (error !== undefined || touch.access.phase === undefined) &&
      !touch.lane.some(
        (later) => later.index > touch.index && later.turn === turn && hasValue(later) && !hasValue(touch),
      ),
  )
  const absent = suspects.filter((touch) => !hasValue(touch))
  const isMistake = error !== undefined && MISTAKES.has(error.name)
  // Something else may throw between the filling of a variable and its use.
  const isOtherError = error !== undefined && !ABOUT_ABSENCE.test(error.message)
  return (
    absent.findLast(({ access }) => access.required) ??
    absent.findLast(({ site }) => site?.use === 'dereferenced' && !(site.alias && isOtherError)) ??
    absent.findLast(({ site }) => site?.use === 'demanded' && !isMistake) ??
    suspects.findLast((touch) => error && touch.site?.use !== 'optional' && isAbout(error, touch, course)) ??
    absent.findLast(
      (touch) => error && (isFetchedFor(error, touch, course) || isLastStraw(error, touch, course)),
    )
  )
}

/** A library read the value for a line that names it, as with `getDecorator('user')`, and that line crashed. */
function isFetchedFor(error: StepError, { key, caller }: Touch, { catalog }: Course): boolean {
  const place = catalog.site(error.sites[0])
  const [, , field] = FIELD_OF_ABSENT.exec(error.message) ?? []
  return (
    field !== undefined &&
    caller !== undefined &&
    caller.file === place?.file &&
    subjectsOf(field, place).includes(key.name)
  )
}

/** A library looked for what another package usually writes, and at once raised an error of its own. */
function isLastStraw(error: StepError, read: Touch, { catalog }: Course): boolean {
  const { key, site, turn } = read
  return (
    isInLibrary(read) &&
    site?.use !== 'optional' &&
    site?.package === catalog.site(error.sites[0])?.package &&
    turn?.touches.findLast(({ access }) => !access.phase) === read &&
    usualProvider(key.label, undefined) !== undefined &&
    !knownAs(turn.step)?.provides?.includes(canonical(key.label))
  )
}

/** The field that a failed step tried to take from an absent value. */
export function wantedField({ span }: Turn): string | undefined {
  return FIELD_OF_ABSENT.exec(span.error?.message ?? '')?.[2]
}

/** Weighs the error's kind and place against a read whose value was passed on. */
function isAbout(error: StepError, read: Touch, { catalog }: Course): boolean {
  if (!ABOUT_ABSENCE.test(error.message) && !FROM_SCHEMA.test(error.name)) return false
  // A parser's empty body only breaks the code that uses a field of it, wherever that is.
  if (hasValue(read)) return MISTAKES.has(error.name)
  const names = [read.key.name, read.site?.alias]
  const mentions = (text: string): boolean => text.split(/[^\w$]+/).some((word) => names.includes(word))
  const [, absence, field] = FIELD_OF_ABSENT.exec(error.message) ?? []
  // A `null` from elsewhere, such as a row that was not found, is not the `undefined` of a miss.
  if (absence === 'null' && read.access.op === 'miss' && !NULL_UNTIL_SET.has(read.key.carrier)) return false
  if (mentions(error.message.replace(FIELD_OF_ABSENT, ''))) return true
  return error.sites.some((id, depth) => {
    const place = catalog.site(id)
    if (!place) return false
    const isSameFile = place.file === read.site?.file
    // Where the error arose, the code shows which value it was that had no such field.
    const subjects = field && depth === 0 ? subjectsOf(field, place) : []
    if (subjects.length > 0)
      return (isSameFile || (read.site?.alias !== undefined && !place.package)) && subjects.some(mentions)
    if (!isSameFile || !read.site) return false
    const distance = place.line - read.site.line
    // The app's own `throw` beside the read has a condition of its own, or the read would be `demanded`.
    if (distance === 0 && depth === 0 && !isInLibrary(read) && /\bthrow new /.test(lineAt(place)))
      return false
    return (
      distance === 0 ||
      mentions(lineAt(place)) ||
      (isInLibrary(read) && distance > 0 && distance <= NEARBY_LINES)
    )
  })
}

/**
 * What has `field` taken from it at a place: `order` and `cart` for `total` in `order.total + cart(req).total`.
 * For a variable that is filled just above, also what it is filled with.
 */
function subjectsOf(field: string, place: Site): string[] {
  const accesses = [...lineAt(place).matchAll(/(?:([\w$]+)\([^()]*?)?([\w$]*)['"\])!]*(?=\.([\w$]+))/g)]
  const subjects = accesses.flatMap(([text, callee, subject, name]) =>
    name === field
      ? [subject, text.includes(')') ? callee : undefined].filter((word): word is string => Boolean(word))
      : [],
  )
  const above = place.frame?.lines.slice(0, place.line - place.frame.firstLine).join('\n') ?? ''
  const fillings = [...above.matchAll(/([\w$]+) = (?:await )?([\w$.]+)\(/g)]
  return [
    ...subjects,
    ...fillings.flatMap(([, variable = '', call = '']) =>
      subjects.includes(variable) ? call.split('.').slice(-1) : [],
    ),
  ]
}
