import type { ReactElement } from 'react'
import type { Catalog } from '../../src/trace/catalog.ts'
import type { Trace } from '../../src/trace/model.ts'
import { formatDuration, hasFailed, traceResult, traceTitle } from '../common/format.ts'
import { Notice } from '../status/Notices.tsx'

export function RequestSummary({ trace, catalog }: { trace: Trace; catalog: Catalog }): ReactElement {
  const { error, step } = trace.spans.find((span) => span.error) ?? {}
  const thrower = step === undefined ? undefined : catalog.steps.get(step)
  const errorText = error && `${thrower?.name ?? 'A step'} threw ${error.name}: ${error.message}`

  return (
    <>
      <div className="request-summary">
        <h1 className="truncated">{traceTitle(trace)}</h1>
        <span className="request-result" data-failed={hasFailed(trace)}>
          {traceResult(trace)}
        </span>
        <span className="muted">{formatDuration(trace.duration)}</span>
        {errorText && (
          <span className="request-error truncated" title={errorText}>
            {errorText}
          </span>
        )}
      </div>
      {trace.truncated ? (
        <Notice>Too many accesses to record: {trace.truncated.toLocaleString('en')} left out.</Notice>
      ) : null}
    </>
  )
}
