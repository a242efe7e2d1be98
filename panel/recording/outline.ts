import type { Key, Site, Step } from '../../src/trace/model.ts'
import { routeOf } from '../story/route.ts'
import type { Story } from '../story/story.ts'
import { isGuard, isHit, isWrite, leavesValue, type Touch } from '../story/touches.ts'

/** What the requests of one pattern have in common: enough to filter and sum them without reading them. */
export interface Outline {
  route: string
  /** By span index, whether they ran or not. */
  steps: (Step | undefined)[]
  ran: Step[]
  uses: Use[]
  hasThrown: boolean
}

/** What one step did with one key. */
export interface Use {
  key: Key
  /** Absent outside every step. */
  step: Step | undefined
  /** A step that stores `null` or deletes the key has `emptied` it. */
  role: 'wrote' | 'emptied' | 'hit' | 'missed'
  /** The app's line where there is one. */
  site: Site | undefined
  /** The step read its own value, or looked before it wrote. */
  isOwn: boolean
  isInternal: boolean
  isLate: boolean
  /** The indexes of the accesses that it sums up. */
  accesses: number[]
}

export function outline({ trace, catalog, touches, internal }: Story): Outline {
  const steps = trace.spans.map(({ step }) => catalog.steps.get(step))
  const uses = new Map<string, Use>()
  for (const touch of touches) {
    const { access, slot, row } = touch
    const [role, isOwn] = [roleOf(touch), isOwnBusiness(touch)]
    const id = `${slot.id} ${access.span} ${role} ${isOwn}`
    const use = uses.get(id) ?? {
      key: slot.key,
      step: row.step,
      role,
      site: access.phase === 'out' ? touch.site : catalog.appSite(access.site),
      isOwn,
      isInternal: internal.has(slot),
      isLate: false,
      accesses: [],
    }
    use.accesses.push(touch.index)
    use.isLate ||= access.phase === 'late' && isWrite(touch)
    uses.set(id, use)
  }
  return {
    route: routeOf(trace, catalog),
    steps,
    ran: steps.flatMap((step, index) => (step && trace.spans[index]?.start !== undefined ? step : [])),
    uses: [...uses.values()],
    hasThrown: trace.spans.some(({ error }) => error),
  }
}

function roleOf(touch: Touch): Use['role'] {
  if (isWrite(touch) || touch.op === 'remove') return leavesValue(touch) ? 'wrote' : 'emptied'
  return isHit(touch) ? 'hit' : 'missed'
}

function isOwnBusiness(touch: Touch): boolean {
  if (isWrite(touch) || touch.op === 'remove') return false
  if (!isHit(touch)) return isGuard(touch)
  const [first] = touch.life?.touches ?? []
  return first !== undefined && isWrite(first) && first.access.span === touch.access.span
}
