import type { Lane } from './lanes.ts'
import type { Touch } from './touches.ts'

/** The mark that an arrow key leads to: along the lane, or to the nearest one in the next lane. */
export function markTowards(key: string, from: Touch, lanes: readonly Lane[]): Touch | undefined {
  const position = lanes.findIndex(({ slot }) => slot === from.slot)
  const marksOf = (offset: number): Touch[] => lanes[position + offset]?.marks ?? []
  const distance = ({ level }: Touch): number => Math.abs(level - from.level)
  const nearest = (marks: Touch[]): Touch | undefined =>
    marks.toSorted((a, b) => distance(a) - distance(b))[0]

  switch (key) {
    case 'ArrowUp':
      return marksOf(0).findLast(({ level }) => level < from.level)
    case 'ArrowDown':
      return marksOf(0).find(({ level }) => level > from.level)
    case 'ArrowLeft':
      return nearest(marksOf(-1))
    case 'ArrowRight':
      return nearest(marksOf(1))
    default:
      return undefined
  }
}
