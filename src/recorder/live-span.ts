import type { Span, Step } from '../trace/model.ts'
import type { LiveTrace } from './live-trace.ts'

/** A step that matched the request and never ran. */
export interface UnrunStep {
  readonly step: Step
  readonly outcome: 'skipped' | 'unreached'
  readonly children: readonly UnrunStep[]
}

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
  error: Span['error']
  accessCount = 0
  /** Gives the children with the steps that never ran in their places. Adapters set it on groups. */
  layout: (() => readonly (LiveSpan | UnrunStep)[]) | undefined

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

  contains(other: LiveSpan | undefined): boolean {
    return other !== undefined && (other === this || this.contains(other.parent))
  }
}

/** The spans below `root` in route order, and the index that each live one has among them. */
export function flattenSpans(root: LiveSpan): { spans: Span[]; indexes: Map<LiveSpan, number> } {
  const spans: Span[] = []
  const indexes = new Map<LiveSpan, number>()

  function addChildren(node: LiveSpan | UnrunStep, parent: number | undefined): void {
    for (const child of (node instanceof LiveSpan && node.layout?.()) || node.children) {
      if (!child.step) continue
      const span: Span = { step: child.step.id, parent, outcome: child.outcome }
      if (child instanceof LiveSpan) {
        Object.assign(span, { start: child.start, end: child.end, error: child.error })
        indexes.set(child, spans.length)
      }
      addChildren(child, spans.push(span) - 1)
    }
  }

  addChildren(root, undefined)
  return { spans, indexes }
}
