import type { Access, Span, Step } from '../trace/model.ts'
import type { LiveTrace } from './live-trace.ts'

/** A part of a trace in which no code ran: a step that never had its turn, or a mere grouping of others. */
export interface Outline extends Pick<Span, 'outcome' | 'start' | 'end'> {
  readonly step: Step
  readonly children: readonly Placed[]
}

export type Placed = LiveSpan | Outline

/** Who is running: a step, and whether on the response's way out. */
export interface Scope {
  readonly span: LiveSpan
  readonly isOutbound: boolean
}

/** One step's part in a trace that is being recorded. */
export class LiveSpan {
  readonly trace: LiveTrace
  readonly step: Step | undefined
  readonly parent: LiveSpan | undefined
  readonly start: number
  readonly children: LiveSpan[] = []
  readonly inbound: Scope = { span: this, isOutbound: false }
  outcome: Span['outcome'] = 'open'
  end: number | undefined
  resumed: number | undefined
  exited: number | undefined
  unawaited: Span['unawaited']
  error: Span['error']
  accessCount = 0
  /** Gives the children with the steps that never ran in their places. Adapters set it on groups. */
  layout: (() => readonly Placed[]) | undefined

  constructor(trace: LiveTrace, step: Step | undefined, parent: LiveSpan | undefined, start: number) {
    this.trace = trace
    this.step = step
    this.parent = parent
    this.start = start
    parent?.children.push(this)
  }

  get outbound(): Scope {
    return { span: this, isOutbound: true }
  }

  /** The phase of what its code does now. */
  get phase(): Access['phase'] {
    if (this.outcome === 'open') return undefined
    return this.resumed !== undefined && this.exited === undefined ? 'out' : 'late'
  }

  contains(other: LiveSpan | undefined): boolean {
    return other !== undefined && (other === this || this.contains(other.parent))
  }
}

/** The spans below `root` in route order, and the index that each live one has among them. */
export function flattenSpans(root: LiveSpan): { spans: Span[]; indexes: Map<LiveSpan, number> } {
  const spans: Span[] = []
  const indexes = new Map<LiveSpan, number>()

  function addChildren(node: Placed, parent: number | undefined): void {
    for (const child of (node instanceof LiveSpan && node.layout?.()) || node.children) {
      if (!child.step) continue
      const span: Span = {
        step: child.step.id,
        parent,
        outcome: child.outcome,
        start: child.start,
        end: child.end,
      }
      if (child instanceof LiveSpan) {
        const { resumed, exited, unawaited, error } = child
        Object.assign(span, { resumed, exited, unawaited, error })
        indexes.set(child, spans.length)
      }
      addChildren(child, spans.push(span) - 1)
    }
  }

  addChildren(root, undefined)
  return { spans, indexes }
}
