import { hasValue } from '../course.ts'
import type { Diagnosis, Miss } from '../diagnosis.ts'
import { sentence } from '../wording.ts'

/** The value was there, and something took it away before the reader came. */
export function removed({ read, harm, say }: Miss): Diagnosis | undefined {
  if (harm !== 'failed' || hasValue(read)) return undefined
  const lastHeld = read.lane.findLast((touch) => touch.index < read.index && hasValue(touch))
  const removal = lastHeld && read.lane[read.lane.indexOf(lastHeld) + 1]
  if (!removal || removal === read) return undefined

  const { label } = read.key
  const write = removal.source
  const deed =
    removal.access.op === 'remove'
      ? 'removed it'
      : `set it to ${removal.value === null ? 'null' : 'undefined'}`
  const isOwnDoing = removal.turn === read.turn
  return {
    kind: 'removed',
    severity: 'error',
    cause: `${label} ${say.identity(removal.turn?.step)}`,
    touch: read,
    writerTurn: write?.turn,
    evidence: 'observed',
    message: sentence(
      `${say.who(read)} reads ${label} after ${isOwnDoing ? 'it has' : say.who(removal)} ${deed}.`,
    ),
    fix: `Read ${label} before ${say.who(removal)} clears it${say.at(removal)}, or keep what is needed in a variable.`,
    sites: [
      ...say.touchSites('cause', removal),
      ...say.touchSites('reader', read),
      ...(write ? say.touchSites('writer', write) : []),
    ],
  }
}
