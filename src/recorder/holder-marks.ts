import type { Carrier } from './carrier.ts'

/** The holders that one trace has seen, the latest first. It is no literal: see `youngList`. */
export class HolderMarks {
  holder: number
  readonly carrier: Carrier
  /** Tells the holder apart from the trace's others of that carrier. */
  readonly number: number
  readonly earlier: HolderMarks | undefined

  constructor(holder: number, carrier: Carrier, earlier: HolderMarks | undefined) {
    let sibling = earlier
    while (sibling !== undefined && sibling.carrier !== carrier) sibling = sibling.earlier
    this.holder = holder
    this.carrier = carrier
    this.number = sibling === undefined ? 0 : sibling.number + 1
    this.earlier = earlier
  }
}

export function markOf(marks: HolderMarks | undefined, holder: number): HolderMarks | undefined {
  let mark = marks
  while (mark !== undefined && mark.holder !== holder) mark = mark.earlier
  return mark
}
