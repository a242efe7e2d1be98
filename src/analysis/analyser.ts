import { Catalog } from '../trace/catalog.ts'
import type { Finding } from '../trace/finding.ts'
import type { Definition, Trace } from '../trace/model.ts'
import type { AnalysedTrace } from '../trace/protocol.ts'
import { Course } from './course.ts'
import { diagnose } from './diagnose.ts'
import type { Diagnosis } from './diagnosis.ts'
import { Knowledge } from './knowledge.ts'
import { mergeFindings } from './merge.ts'
import { signatureOf } from './signature.ts'

/** For each process. Past it, the oldest patterns that show no fault are forgotten. */
const MAX_PATTERNS = 2_000

interface Pattern {
  readonly id: number
  count: number
  example: AnalysedTrace
  diagnoses: Diagnosis[]
}

/** One process: its definitions, what it has shown so far, and the distinct courses that its requests took. */
interface Subject {
  readonly catalog: Catalog
  readonly knowledge: Knowledge
  readonly patterns: Map<string, Pattern>
  isStale: boolean
  isRetired: boolean
}

/**
 * Turns records into findings. Adding a trace costs one pass over it; the kinds of finding only look at one
 * trace of each pattern, and only when asked.
 */
export class Analyser {
  readonly #subjects = new Map<string, Subject>()
  readonly #patterns = new Map<number, Pattern>()
  #patternCount = 0

  get catalogs(): Catalog[] {
    return Array.from(this.#subjects.values(), ({ catalog }) => catalog)
  }

  catalogOf(process: string): Catalog {
    return this.#subject(process).catalog
  }

  define(definition: Definition): void {
    const subject = this.#subject(definition.process)
    subject.catalog.define(definition)
    if (definition.type === 'step') subject.isStale = true
  }

  /** `replaced` is the earlier version of a trace that has been sent again. No pattern spans two `group`s. */
  add(trace: Trace, replaced?: AnalysedTrace, group = ''): AnalysedTrace {
    const earlier = replaced && this.#patterns.get(replaced.pattern)
    if (earlier) earlier.count--

    const subject = this.#subject(trace.process)
    const course = new Course(trace, subject.catalog)
    const signature = `${group} ${signatureOf(course)}`
    const known = subject.patterns.get(signature)
    const analysed: AnalysedTrace = { ...trace, pattern: known?.id ?? this.#patternCount++ }
    if (known) {
      known.count++
      if (known.count === 1) known.example = analysed
      return analysed
    }
    const pattern: Pattern = { id: analysed.pattern, count: 1, example: analysed, diagnoses: [] }
    subject.patterns.set(signature, pattern)
    this.#patterns.set(pattern.id, pattern)
    subject.knowledge.learn(course)
    subject.isStale = true
    if (subject.patterns.size > MAX_PATTERNS * 2) this.#review(subject)
    return analysed
  }

  /** Withdraws the findings of a process whose code has been replaced. */
  retire(process: string): void {
    this.#subject(process).isRetired = true
  }

  findings(): Finding[] {
    return mergeFindings(this.faultyPatterns())
  }

  /** A trace for each pattern that shows a fault, however old. */
  examples(): AnalysedTrace[] {
    return this.faultyPatterns().map(({ example }) => example)
  }

  faultyPatterns(): Pattern[] {
    return [...this.#subjects.values()].flatMap((subject) => {
      if (subject.isRetired) return []
      if (subject.isStale) this.#review(subject)
      return [...subject.patterns.values()].filter(
        ({ count, diagnoses }) => count > 0 && diagnoses.length > 0,
      )
    })
  }

  /** What one request shows can change the verdict on any other. */
  #review(subject: Subject): void {
    subject.isStale = false
    for (const [signature, pattern] of subject.patterns) {
      pattern.diagnoses = diagnose(new Course(pattern.example, subject.catalog), subject.knowledge)
      const isHealthy = pattern.diagnoses.every(({ severity }) => severity === 'info')
      const surplus = subject.patterns.size - MAX_PATTERNS
      if (surplus > (isHealthy ? 0 : MAX_PATTERNS / 2)) {
        subject.patterns.delete(signature)
        this.#patterns.delete(pattern.id)
      }
    }
  }

  #subject(process: string): Subject {
    const known = this.#subjects.get(process)
    if (known) return known
    const catalog = new Catalog()
    const subject = {
      catalog,
      knowledge: new Knowledge(catalog),
      patterns: new Map(),
      isStale: false,
      isRetired: false,
    }
    this.#subjects.set(process, subject)
    return subject
  }
}
