import { isByLibrary, isWrite, type Touch } from '../course.ts'
import { isGuard, isRoutine } from '../deliberate.ts'
import { type Diagnosis, type Miss, severityOf } from '../diagnosis.ts'
import { likeness } from '../likeness.ts'
import { sentence } from '../wording.ts'

/** The value is there, under a near name or on another carrier. */
export function wrongKey(miss: Miss): Diagnosis | undefined {
  const { read, harm, earlier, course, say } = miss
  if (earlier.length > 0 || (harm !== 'failed' && isGuard(miss)) || (harm === 'none' && isRoutine(miss)))
    return undefined
  const [held] = course
    .heldAt(read)
    .filter((candidate) => isMeant(candidate, miss))
    .sort((a, b) => likeness(read.key, b.key) - likeness(read.key, a.key))
  if (!held) return undefined

  const write = held.lane.findLast((touch) => touch.index <= held.index && isWrite(touch)) ?? held
  const [wanted, present] = [read.key.label, held.key.label]
  const place =
    present === wanted
      ? `it on ${held.key.carrier === read.key.carrier ? 'another ' : ''}${held.key.carrier}`
      : present
  const change = isByLibrary(read)
    ? `Configure ${say.mounted(read.turn?.step)} to read ${place}`
    : `Read ${place}${say.at(read)}`
  return {
    kind: 'wrong-key',
    severity: severityOf(harm),
    cause: `${wanted} ${present}`,
    touch: read,
    writerTurn: write.turn,
    evidence: 'observed',
    message: sentence(`${say.who(read)} reads ${wanted}, but ${say.who(write)} wrote ${place}.`),
    fix: `${change}, or have ${say.who(write)} write ${wanted}${say.at(write)}.`,
    sites: [...say.touchSites('reader', read), ...say.touchSites('writer', write)],
  }
}

/** The less harm the miss did, the more it takes to believe that the reader meant `held`. */
function isMeant(held: Touch, { read, harm, knowledge }: Miss): boolean {
  const score = likeness(read.key, held.key)
  if (score === 0 || held.lane.some((touch) => touch.turn === read.turn)) return false
  const isUnread = !knowledge.isRead(held.key, held.lane[0]?.turn?.step)
  const isUnwritten = knowledge.writersOf(read.key).every(({ step }) => knowledge.isTerminal(step))
  if (harm === 'failed') return isUnread || isUnwritten
  if (harm === 'refused') return isUnwritten && (isUnread || !isByLibrary(read))
  return isUnwritten && isUnread && score > 1 && held.key !== read.key
}
