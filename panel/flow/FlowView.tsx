import type { KeyboardEvent, ReactElement } from 'react'
import { formatCount } from '../common/format.ts'
import { toggleAllKeys, usePanel } from '../store/store.ts'
import type { Flow } from './flow.ts'
import { LaneCell, ROW_HEIGHT } from './LaneCell.tsx'
import { LaneHeader } from './LaneHeader.tsx'
import { Legend } from './Legend.tsx'
import { markTowards } from './navigation.ts'
import { StepHeader } from './StepHeader.tsx'
import type { Touch } from './touches.ts'
import './flow.css'

interface FlowViewProps {
  flow: Flow
  selected: Touch | undefined
  onSelect(touch: Touch): void
}

export function FlowView({ flow, selected, onSelect }: FlowViewProps): ReactElement {
  const showsAllKeys = usePanel((state) => state.showsAllKeys)
  const { rows, lanes, internalKeys } = flow

  function onKeyDown(event: KeyboardEvent): void {
    const next = selected && markTowards(event.key, selected, lanes)
    if (!next) return
    event.preventDefault()
    onSelect(next)
  }

  return (
    <>
      <div className="flow">
        <table aria-label="Flow" onKeyDown={onKeyDown}>
          <thead>
            <tr>
              <th scope="col" className="flow-step muted">
                Step
              </th>
              {lanes.map((lane) => (
                <LaneHeader key={lane.slot} lane={lane} isSelected={lane.slot === selected?.slot} />
              ))}
              <td className="flow-filler" />
            </tr>
          </thead>
          <tbody>
            {rows.map((row, level) => (
              <tr key={row.id} style={{ height: ROW_HEIGHT }} data-selected={row === selected?.row}>
                <StepHeader row={row} />
                {lanes.map((lane) => (
                  <LaneCell
                    key={lane.slot}
                    lane={lane}
                    level={level}
                    selected={selected}
                    onSelect={onSelect}
                  />
                ))}
                <td />
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <footer className="flow-footer">
        <Legend lanes={lanes} />
        {internalKeys > 0 && (
          <button
            type="button"
            className="link"
            title="Keys that only the library that owns them used"
            onClick={toggleAllKeys}
          >
            {showsAllKeys ? 'Hide' : 'Show'} {formatCount(internalKeys, 'library key')}
          </button>
        )}
      </footer>
    </>
  )
}
