import { Catalog } from '../../src/trace/catalog.ts'
import type { Finding, Occurrence } from '../../src/trace/finding.ts'
import type { Definition } from '../../src/trace/model.ts'
import type { AnalysedTrace, HubMessage } from '../../src/trace/protocol.ts'
import { dropOldest } from './drop-oldest.ts'

export const MAX_TRACES = 10_000
/** Every restart of a watched app is a new process, and nothing says when an old one has gone. */
export const MAX_PROCESSES = 200

/** A finding, and where it shows in one trace. */
export interface Fault extends Occurrence {
  finding: Finding
}

/** What one hub has sent. Each message gives a new one, so views can compare by identity. */
export interface Recording {
  hub?: string
  /** By id, oldest first. */
  traces: ReadonlyMap<string, AnalysedTrace>
  /** By process. */
  catalogs: ReadonlyMap<string, Catalog>
  /** By pattern, most severe first. */
  faults: ReadonlyMap<number, readonly Fault[]>
}

export const EMPTY_RECORDING: Recording = { traces: new Map(), catalogs: new Map(), faults: new Map() }

/** DevTools asks every local app for this by itself, and leaves it out of its own Network panel. */
const DEVTOOLS_PROBE = '/.well-known/appspecific/com.chrome.devtools.json'

const EMPTY_CATALOG = new Catalog()
const NO_FAULTS: readonly Fault[] = []

export function applyMessage(recording: Recording, message: HubMessage): Recording {
  switch (message.type) {
    case 'hello':
      return message.hub === recording.hub ? recording : { ...EMPTY_RECORDING, hub: message.hub }
    case 'records':
      return {
        ...recording,
        catalogs: withDefinitions(recording.catalogs, message.definitions),
        traces: withTraces(recording.traces, message.traces),
      }
    case 'findings':
      return { ...recording, faults: faultsByPattern(message.findings) }
    default:
      // A newer hub may add messages without changing the format's version.
      return recording
  }
}

export function catalogOf(recording: Recording, trace: AnalysedTrace): Catalog {
  return recording.catalogs.get(trace.process) ?? EMPTY_CATALOG
}

export function faultsOf(recording: Recording, trace: AnalysedTrace): readonly Fault[] {
  return recording.faults.get(trace.pattern) ?? NO_FAULTS
}

/** Notes such as `unused` are shown with a request, but do not mark it as faulty. */
export function isProblem({ finding }: Fault): boolean {
  return finding.severity !== 'info'
}

export function countDropped({ catalogs }: Recording): number {
  return [...catalogs.values()].reduce((sum, { process }) => sum + (process?.dropped ?? 0), 0)
}

function withTraces(held: Recording['traces'], traces: AnalysedTrace[]): Recording['traces'] {
  const next = new Map(held)
  for (const trace of traces) {
    if (trace.name !== DEVTOOLS_PROBE) next.set(trace.id, trace)
  }
  return dropOldest(next, MAX_TRACES)
}

function withDefinitions(held: Recording['catalogs'], definitions: Definition[]): Recording['catalogs'] {
  const next = new Map(held)
  for (const process of new Set(definitions.map((definition) => definition.process))) {
    const known = held.get(process)?.definitions() ?? []
    const added = definitions.filter((definition) => definition.process === process)
    const catalog = new Catalog()
    for (const definition of [...known, ...added]) catalog.define(definition)
    next.delete(process)
    next.set(process, catalog)
  }
  return dropOldest(next, MAX_PROCESSES)
}

function faultsByPattern(findings: Finding[]): Recording['faults'] {
  const faults = new Map<number, Fault[]>()
  for (const finding of findings) {
    for (const occurrence of finding.occurrences) {
      faults.set(occurrence.pattern, [...(faults.get(occurrence.pattern) ?? []), { ...occurrence, finding }])
    }
  }
  return faults
}
