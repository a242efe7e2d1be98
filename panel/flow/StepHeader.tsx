import type { ReactElement } from 'react'
import { formatDuration } from '../common/format.ts'
import { Icon } from '../common/Icon.tsx'
import { Place } from '../common/Place.tsx'
import { isGroup, type Row } from './rows.ts'
import { rowTitle } from './wording.ts'

const INDENT = 12

export function StepHeader({ row }: { row: Row }): ReactElement {
  const { route, depth, phase, span, mount } = row
  const error = phase ? undefined : span?.error
  const title = rowTitle(row)

  return (
    <th scope="row" className="flow-step" data-ran={!span || span.start !== undefined}>
      <div className="flow-step-parts">
        <span className="flow-step-name truncated" style={{ paddingLeft: depth * INDENT }} title={title}>
          {phase && <Icon name={phase} />} {route && <span className="muted">{route}</span>} {title}
        </span>{' '}
        <span className="flow-step-mount truncated">{mount && <Place site={mount} />}</span>{' '}
        <span
          className="flow-step-result"
          data-severity={error && 'error'}
          title={error && `${error.name}: ${error.message}`}
        >
          {describeResult(row)}
        </span>
      </div>
    </th>
  )
}

function describeResult({ phase, span, step }: Row): string {
  if (phase || !span) return ''
  if (span.error) return 'threw'
  if (span.start === undefined) return 'never ran'
  if (step && isGroup(step)) return step.kind
  return span.end === undefined ? 'unfinished' : formatDuration(span.end - span.start)
}
