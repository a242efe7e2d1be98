import { useVirtualizer } from '@tanstack/react-virtual'
import { type KeyboardEvent, type ReactElement, type UIEvent, useLayoutEffect, useRef } from 'react'
import type { AnalysedTrace } from '../../src/trace/protocol.ts'
import { select } from '../store/store.ts'
import { RequestRow, rowId } from './RequestRow.tsx'

const ROW_HEIGHT = 22

const ROWS_MOVED_BY: Record<string, number> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: Number.NEGATIVE_INFINITY,
  End: Number.POSITIVE_INFINITY,
}

interface RequestListProps {
  traces: readonly AnalysedTrace[]
  selected: AnalysedTrace
}

export function RequestList({ traces, selected }: RequestListProps): ReactElement {
  const scroller = useRef<HTMLDivElement>(null)
  const followsNewest = useRef(true)
  const virtualizer = useVirtualizer({
    count: traces.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  })

  useLayoutEffect(() => {
    if (followsNewest.current) scroller.current?.scrollTo({ top: traces.length * ROW_HEIGHT })
  }, [traces])

  function onScroll({ currentTarget: list }: UIEvent): void {
    followsNewest.current = list.scrollHeight - list.scrollTop - list.clientHeight < ROW_HEIGHT
  }

  function onKeyDown(event: KeyboardEvent): void {
    const distance = ROWS_MOVED_BY[event.key]
    if (distance === undefined) return
    event.preventDefault()
    const index = Math.max(0, Math.min(traces.indexOf(selected) + distance, traces.length - 1))
    select({ traceId: traces[index]?.id })
    virtualizer.scrollToIndex(index)
  }

  return (
    <div
      ref={scroller}
      className="request-list"
      role="listbox"
      aria-label="Requests"
      aria-activedescendant={rowId(selected)}
      tabIndex={0}
      onScroll={onScroll}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start }) => {
          const trace = traces[index]
          return (
            trace && (
              <RequestRow
                key={trace.id}
                trace={trace}
                isSelected={trace === selected}
                style={{ top: start, height: ROW_HEIGHT }}
              />
            )
          )
        })}
      </div>
    </div>
  )
}
