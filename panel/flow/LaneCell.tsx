import type { ReactElement } from 'react'
import { Glyph } from './Glyph.tsx'
import type { Arrow, Lane } from './lanes.ts'
import { Mark } from './Mark.tsx'
import type { Touch } from './touches.ts'

/** Rows are all one height, so lines and arrows can reach across them without measuring. */
export const ROW_HEIGHT = 22

interface LaneCellProps {
  lane: Lane
  level: number
  selected: Touch | undefined
  onSelect(touch: Touch): void
}

/** Holds the mark at this level, and the lines and arrows that hang from it. */
export function LaneCell({ lane, level, selected, onSelect }: LaneCellProps): ReactElement {
  const isSelected = selected?.slot === lane.slot && selected.level === level
  const mark = lane.marks.find((touch) => touch.level === level)
  const unwritten = lane.arrows.find(({ from, wasWritten }) => from === level && !wasWritten)

  return (
    <td className="flow-cell">
      {lane.lines
        .filter(({ top, bottom }) => top === level && bottom > top)
        .map(({ life, top, bottom, severity }) => (
          <span
            key={life.touches[0]?.index}
            className="flow-line"
            style={{ height: (bottom - top) * ROW_HEIGHT }}
            data-severity={severity}
          />
        ))}
      {lane.arrows
        .filter(({ reader, from }) => reader.level === level && from !== level)
        .map((arrow) => (
          <ArrowShape key={arrow.reader.index} arrow={arrow} />
        ))}
      {mark && <Mark touch={mark} label={lane.label} isSelected={isSelected} onSelect={onSelect} />}
      {unwritten && !mark && (
        <span
          className="flow-mark"
          role="img"
          title={`would have written ${lane.label}`}
          aria-label={`would have written ${lane.label}`}
          data-severity={unwritten.reader.fault?.finding.severity}
        >
          <Glyph name="unwritten" />
        </span>
      )}
    </td>
  )
}

/** Its origin is the centre of the reader's mark. */
function ArrowShape({ arrow: { reader, from } }: { arrow: Arrow }): ReactElement {
  const tail = (from - reader.level) * ROW_HEIGHT
  const bend = Math.sign(tail) * 8
  return (
    <svg className="flow-arrow" data-severity={reader.fault?.finding.severity} aria-hidden="true">
      <path d={`M10 ${tail}h6q8 0 8 ${-bend}V${bend}q0 ${-bend} -8 ${-bend}H12m4 -4l-4 4l4 4`} />
    </svg>
  )
}
