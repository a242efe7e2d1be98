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

/** Finds, when a step ends, what no trap reports. */
export interface Sweep {
  sweep(span: LiveSpan): void
}

/** One step's part in a trace that is being recorded. Its times are microseconds from the trace's start. */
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
  /** Its place in the trace as that was last sent. */
  index: number | undefined
  /** For the objects that it has taken out, which it may change in place. */
  readonly sweeps: Sweep[] = []
  /** Gives the children with the steps that never ran in their places. */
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

  /**
   * For groups. A method, because V8 makes a function that is assigned straight to a property in the old heap,
   * from where it would keep its whole request alive.
   */
  layOutWith(layout: () => readonly Placed[]): void {
    this.layout = layout
  }

  contains(other: LiveSpan | undefined): boolean {
    return other !== undefined && (other === this || this.contains(other.parent))
  }
}
