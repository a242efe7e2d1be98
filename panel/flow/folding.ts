import type { Fault } from '../store/recording.ts'
import { isMixUp } from './lanes.ts'
import { isWrite, type Touch } from './touches.ts'

/** The keys that are a library's own business: no finding involves them, and nothing else read them. */
export function internalSlots(touches: readonly Touch[], faults: readonly Fault[]): Set<string> {
  const slots = new Set(touches.map(({ slot }) => slot))
  for (const touch of touches) {
    if (touch.fault || isByApp(touch) || isHandOver(touch) || isLookAlike(touch, faults))
      slots.delete(touch.slot)
  }
  return slots
}

/** The dependency whose code it was. Where no line is known, the step speaks for it. */
function packageOf({ site, row }: Touch): string | undefined {
  return (site ?? row.step)?.package
}

function isByApp(touch: Touch): boolean {
  return packageOf(touch) === undefined
}

/** A read of what another package wrote in another step. */
function isHandOver(touch: Touch): boolean {
  const write = touch.life?.touches.find(isWrite)
  return (
    touch.access.op === 'get' &&
    write !== undefined &&
    write.access.span !== touch.access.span &&
    packageOf(write) !== packageOf(touch)
  )
}

/** A write that may be the one that a reader was after, under another name. */
function isLookAlike(touch: Touch, faults: readonly Fault[]): boolean {
  return (
    isWrite(touch) &&
    faults.some(({ finding, writerSpan }) => isMixUp(finding) && writerSpan === touch.access.span)
  )
}
