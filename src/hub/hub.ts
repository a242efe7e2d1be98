import { randomUUID } from 'node:crypto'
import { Analyser } from '../analysis/analyser.ts'
import type { Diagnosis } from '../analysis/diagnosis.ts'
import { type DiagnosedPattern, mergeFindings } from '../analysis/merge.ts'
import type { Config } from '../config/index.ts'
import { settingsOf } from '../config/settings.ts'
import type { Finding } from '../trace/finding.ts'
import type { Definition, Process, Trace, TraceRecord } from '../trace/model.ts'
import { type AnalysedTrace, FORMAT_VERSION, type HubMessage } from '../trace/protocol.ts'
import { adoptSecretRules } from '../trace/secrets.ts'
import { Annotator } from './source/annotator.ts'
import { Triage } from './triage/triage.ts'

const DEFAULT_CAPACITY = 10_000
/** A panel parses each message in one task. */
const TRACES_PER_MESSAGE = 40
const BATCH_INTERVAL = 100

export type Subscriber = (message: HubMessage) => void

export interface HubOptions {
  readonly cwd: string
  /** Whether a restart withdraws the findings of the processes whose files have been edited. */
  readonly followsEdits?: boolean
  readonly config?: Config
  /** Sees each record once it is annotated. */
  readonly onRecord?: (record: TraceRecord) => void
}

/** Keeps what recorders send, has it analysed, and tells subscribers what is new. */
export class Hub {
  /** How many of the latest traces it keeps. */
  readonly capacity: number
  readonly #id = randomUUID()
  readonly #options: HubOptions
  readonly #analyser = new Analyser()
  readonly #annotator: Annotator
  readonly #triage: Triage
  /** By id, oldest first. */
  readonly #traces = new Map<string, AnalysedTrace>()
  readonly #counts: Record<Trace['kind'], number> = { http: 0, job: 0, loose: 0 }
  readonly #subscribers = new Set<Subscriber>()
  #batch: { definitions: Definition[]; traces: Map<string, AnalysedTrace> } | undefined

  constructor(options: HubOptions) {
    this.#options = options
    this.#annotator = new Annotator(options.cwd)
    const { config = {} } = options
    // Lines of source are read here, and not in the app.
    adoptSecretRules(settingsOf(config))
    this.#triage = new Triage(config)
    this.capacity = config.limits?.requests ?? DEFAULT_CAPACITY
  }

  get processes(): Process[] {
    return this.#analyser.catalogs.flatMap(({ process }) => process ?? [])
  }

  /** Maps that are used outside every request count only in a program that serves none. */
  get requestCount(): number {
    const { http, job, loose } = this.#counts
    return http + job || (this.processes.some(({ frameworks }) => frameworks.length > 0) ? 0 : loose)
  }

  /** How many findings the config and comments silence. */
  get ignoredCount(): number {
    return this.#analyser.findings().length - this.findings().length
  }

  findings(isWanted: (diagnosis: Diagnosis) => boolean = () => true): Finding[] {
    // To silence a fault must not bring up the notes that it explains.
    const standing = new Set(this.#analyser.findings().map(({ id }) => id))
    const patterns = this.#judgedPatterns().map((pattern) => ({
      ...pattern,
      diagnoses: pattern.diagnoses.filter(isWanted),
    }))
    return mergeFindings(patterns).filter(({ id }) => standing.has(id))
  }

  /** Every sighting of a fault, before those of one cause are merged. */
  diagnoses(): Diagnosis[] {
    return this.#judgedPatterns().flatMap(({ diagnoses }) => diagnoses)
  }

  /** Takes a record from a recorder, and looks up the source files that it names. */
  receive(record: TraceRecord): void {
    const annotated = record.type === 'trace' ? record : this.#annotate(record)
    if (annotated) this.accept(annotated)
  }

  /** Takes a record as it is, and opens no file: a recording may come from anyone. */
  accept(record: TraceRecord): void {
    this.#options.onRecord?.(record)
    if (record.type === 'trace') {
      this.#acceptTrace(record)
      return
    }
    this.#analyser.define(record)
    this.#openBatch().definitions.push(record)
  }

  /** Sends the history, then what is new, until the returned function is called. */
  subscribe(subscriber: Subscriber): () => void {
    this.flush()
    subscriber({ type: 'hello', version: FORMAT_VERSION, hub: this.#id, cwd: this.#options.cwd })
    const definitions = this.#analyser.catalogs.flatMap((catalog) => catalog.definitions())
    const agedOut = this.#analyser.examples().filter(({ id }) => !this.#traces.has(id))
    for (const message of this.#messages(definitions, [...agedOut, ...this.#traces.values()]))
      subscriber(message)
    this.#subscribers.add(subscriber)
    return () => this.#subscribers.delete(subscriber)
  }

  /** Tells subscribers now what would otherwise wait for the end of the batch. */
  flush(): void {
    const batch = this.#batch
    this.#batch = undefined
    if (!batch || this.#subscribers.size === 0) return
    for (const message of this.#messages(batch.definitions, [...batch.traces.values()])) {
      for (const subscriber of this.#subscribers) subscriber(message)
    }
  }

  #judgedPatterns(): DiagnosedPattern[] {
    return this.#analyser.faultyPatterns().map((pattern) => ({
      ...pattern,
      diagnoses: pattern.diagnoses.flatMap(
        (diagnosis) => this.#triage.judge(diagnosis, pattern.example) ?? [],
      ),
    }))
  }

  #acceptTrace(trace: Trace): void {
    const replaced = this.#traces.get(trace.id)
    if (!replaced) this.#counts[trace.kind]++
    const analysed = this.#analyser.add(trace, replaced, this.#triage.groupOf(trace))
    this.#traces.set(trace.id, analysed)
    if (this.#traces.size > this.capacity) this.#traces.delete(this.#traces.keys().next().value as string)
    this.#openBatch().traces.set(trace.id, analysed)
  }

  #annotate(raw: Definition): Definition | undefined {
    const catalog = this.#analyser.catalogOf(raw.process)
    if (!catalog.process) this.#noticeEdits()
    // A recorder that reconnects repeats itself, and the file may have been edited since.
    if (raw.type === 'site' && catalog.sites.has(raw.id)) return undefined
    if (raw.type === 'key' && catalog.keys.has(raw.id)) return undefined
    return this.#annotator.annotate(raw, catalog)
  }

  #noticeEdits(): void {
    const edited = this.#annotator.takeEditedFiles()
    if (!this.#options.followsEdits || edited.size === 0) return
    for (const { process, sites } of this.#analyser.catalogs) {
      if (process && [...sites.values()].some(({ file }) => edited.has(file)))
        this.#analyser.retire(process.process)
    }
  }

  #openBatch(): { definitions: Definition[]; traces: Map<string, AnalysedTrace> } {
    if (!this.#batch) setTimeout(() => this.flush(), BATCH_INTERVAL).unref()
    this.#batch ??= { definitions: [], traces: new Map() }
    return this.#batch
  }

  #messages(definitions: Definition[], traces: AnalysedTrace[]): HubMessage[] {
    const messages: HubMessage[] = [
      { type: 'records', definitions, traces: traces.slice(0, TRACES_PER_MESSAGE) },
    ]
    for (let start = TRACES_PER_MESSAGE; start < traces.length; start += TRACES_PER_MESSAGE) {
      messages.push({
        type: 'records',
        definitions: [],
        traces: traces.slice(start, start + TRACES_PER_MESSAGE),
      })
    }
    return [...messages, { type: 'findings', findings: this.findings() }]
  }
}
