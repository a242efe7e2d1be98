import type { ReactElement } from 'react'
import type { Lane } from './lanes.ts'

/** The carrier goes above the name, which keeps the lanes narrow. */
export function LaneHeader({ lane, isSelected }: { lane: Lane; isSelected: boolean }): ReactElement {
  const { key, label, distinction, severity } = lane
  const name = key && label.endsWith(key.name) ? key.name : label
  const carrier = label.slice(0, label.length - name.length)
  const title = distinction ? `${label} (${distinction})` : label

  return (
    <th
      scope="col"
      className="flow-key"
      aria-label={title}
      title={title}
      data-severity={severity}
      data-selected={isSelected}
    >
      <div className="muted truncated">{distinction ?? carrier}</div>
      <div className="truncated">{distinction ? label : name}</div>
    </th>
  )
}
