import type { ReactElement } from 'react'
import { Place } from '../common/Place.tsx'
import { uniqueBy } from '../common/unique-by.ts'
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
  const distinct = uniqueBy(touches, ({ row, access, site }) =>
    [row.id, access.op, site?.file, site?.line].join(),
  )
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
