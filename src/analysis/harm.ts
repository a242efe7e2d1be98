import { type Course, isInLibrary, lineage, type Touch, type Turn } from './course.ts'
import { culpritOf, isLastResort, isMistake, isTolerated } from './culprit.ts'
import type { Context } from './diagnosis.ts'

/**
 * What came of a read that found nothing. `failed`: its step broke because of it. `refused`: its step
 * turned the request away, which may be just what the step is for.
 */
export type Harm = 'failed' | 'refused' | 'none'

export function harmOf(read: Touch, { course, knowledge }: Context): Harm {
  const { turn } = read
  const ending = turn && endingOf(turn, course)
  // Catching is the only way to make a throwing read optional.
  if (isTolerated(read)) return 'none'
  if (read.access.required && (ending === 'failure' || !read.site?.caught)) return 'failed'
  if (isUnseenCrash(read)) return 'failed'
  if (!turn || !ending) return 'none'
  if (ending === 'refusal') {
    const isDispensable = read.site?.use === 'optional' && knowledge.hasDoneWithout(read)
    return read.access.phase || isDispensable || isBystander(read, course) ? 'none' : 'refused'
  }
  const culprit = culpritOf(turn, course)
  if (culprit) return culprit === read ? 'failed' : 'none'
  const { error } = turn.span
  if (error) return isLastResort(error, read, course) ? 'refused' : 'none'
  // It caught an error that we never saw, so this read is no more than a suspect.
  return !read.access.phase && read.site?.use !== 'optional' ? 'refused' : 'none'
}

/** In a callback that outlives its step, as for a stream or a socket, a library may swallow the error. */
function isUnseenCrash(read: Touch): boolean {
  const { access, site } = read
  const isBoundToThrow = site?.use === 'dereferenced' && !site.alias && !site.caught
  return access.phase === 'late' && access.op === 'miss' && isBoundToThrow && !isInLibrary(read)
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
  if (isMistake(error)) return 'failure'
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
