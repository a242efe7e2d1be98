import { isGuard, isRoutine } from '../deliberate.ts'
import { type Diagnosis, type Miss, severityOf } from '../diagnosis.ts'
import { isRealWrite } from '../knowledge.ts'
import { sentence } from '../wording.ts'

/** The writer is mounted early enough, but handed on before it wrote. */
export function race(miss: Miss): Diagnosis | undefined {
  const { read, harm, course, earlier, say } = miss
  const write = read.lane.find(
    (touch) =>
      touch.index > read.index &&
      touch.access.phase === 'late' &&
      isRealWrite(touch, course) &&
      earlier.some(({ turn }) => turn === touch.turn),
  )
  if (!write || (harm !== 'failed' && isGuard(miss))) return undefined
  // A reader that wins the race on other requests is no proof of health.
  if (harm === 'none' && isRoutine(miss) && !miss.knowledge.hasEverHit(read)) return undefined

  return {
    kind: 'race',
    severity: severityOf(harm),
    cause: say.identity(write.turn?.step),
    touch: read,
    writerTurn: write.turn,
    evidence: 'observed',
    message: sentence(
      `${say.who(write)} hands on before it writes ${read.key.label}, so ${say.who(read)} reads it too early.`,
    ),
    fix: `In ${say.who(write)}, wait for the write${say.at(write)} before calling next().`,
    sites: [...say.touchSites('writer', write), ...say.touchSites('reader', read)],
  }
}
