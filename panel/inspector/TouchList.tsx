import type { ReactElement } from 'react'
import { Place } from '../common/Place.tsx'
import { Glyph } from '../flow/Glyph.tsx'
import type { Touch } from '../flow/touches.ts'
import { describeTouch, rowTitle } from '../flow/wording.ts'

interface TouchListProps {
  title: string
  touches: Touch[]
  onSelect(touch: Touch): void
}

/** Links to related accesses. A line that ran several times in one step is listed once. */
export function TouchList({ title, touches, onSelect }: TouchListProps): ReactElement | null {
  const distinct = touches.filter((touch) => touch === touches.find((other) => isRepeat(touch, other)))
  if (distinct.length === 0) return null
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      <ul>
        {distinct.map((touch) => (
          <li key={touch.index}>
            <button
              type="button"
              className="touch-link"
              title={describeTouch(touch)}
              onClick={() => onSelect(touch)}
            >
              <Glyph name={touch.access.op} />
              <span>{rowTitle(touch.row)}</span>{' '}
              <span className="truncated">{touch.site && <Place site={touch.site} />}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  )
}

function isRepeat(a: Touch, b: Touch): boolean {
  return (
    a.row === b.row &&
    a.access.op === b.access.op &&
    a.site?.file === b.site?.file &&
    a.site?.line === b.site?.line
  )
}
