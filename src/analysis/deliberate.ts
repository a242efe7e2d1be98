import { hasValue, isByLibrary, isWrite } from './course.ts'
import type { Miss } from './diagnosis.ts'
import { canonical, knownAs } from './well-known.ts'

/** The reader checks for a value that it would otherwise make itself. */
export function isGuard({ read, knowledge }: Miss): boolean {
  const { turn, key, lane } = read
  const writesItself = lane.some((touch) => touch.turn === turn && touch.index > read.index && isWrite(touch))
  return writesItself || (turn !== undefined && knowledge.asWriter(turn.step, key) !== undefined)
}

/** Whether a miss that did no visible harm is of a sort that healthy apps have. */
export function isRoutine(miss: Miss): boolean {
  const { read, knowledge } = miss
  const { turn, key, lane, access } = read
  if (access.phase || !turn || knowledge.hasEverHit(read)) return true
  const readsAgain =
    knowledge.readsOnWayOut(turn.step, key) || lane.some((touch) => touch.turn === turn && hasValue(touch))
  // Libraries probe for much that they can do without.
  const isProbe =
    isByLibrary(read) && !knownAs(turn.step)?.needs?.includes(canonical(key.label)) && !isAskedByApp(miss)
  return readsAgain || isProbe
}

/** The app called a library to ask about this very key, as with `req.isAuthenticated()`. */
function isAskedByApp({ read, later }: Miss): boolean {
  return read.site?.caller !== undefined && later.some(({ step }) => step.package === read.site?.package)
}
