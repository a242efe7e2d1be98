import type { CSSProperties, ReactElement } from 'react'
import type { AnalysedTrace } from '../../src/trace/protocol.ts'
import { hasFailed, traceResult, traceTitle } from '../common/format.ts'
import { Icon } from '../common/Icon.tsx'
import { faultsOf, isProblem } from '../store/recording.ts'
import { select, usePanel } from '../store/store.ts'

interface RequestRowProps {
  trace: AnalysedTrace
  isSelected: boolean
  style: CSSProperties
}

export function rowId(trace: AnalysedTrace): string {
  return `request-${trace.id}`
}

export function RequestRow({ trace, isSelected, style }: RequestRowProps): ReactElement {
  const isFromTab = usePanel(({ fromTab }) => fromTab.has(trace.id))
  const faults = usePanel(({ recording }) => faultsOf(recording, trace))
  const severities = new Set(faults.filter(isProblem).map(({ finding }) => finding.severity))
  const title = traceTitle(trace)

  return (
    // biome-ignore lint/a11y/useFocusableInteractive: the list keeps the focus, as rows come and go with scrolling
    <div
      id={rowId(trace)}
      className="request-row"
      role="option"
      aria-selected={isSelected}
      style={style}
      onPointerDown={() => select({ traceId: trace.id })}
    >
      <span className="muted">{isFromTab && <Icon name="tab" label="From this tab" />}</span>
      <span className="truncated" title={title}>
        {title}
      </span>
      <span className="request-result" data-failed={hasFailed(trace)}>
        {traceResult(trace)}
      </span>
      <span className="request-badges">
        {[...severities].map((severity) => (
          <span key={severity} data-severity={severity}>
            <Icon name={severity} label={severity} />
          </span>
        ))}
      </span>
    </div>
  )
}
