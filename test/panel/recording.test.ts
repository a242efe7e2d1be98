import { expect, it } from 'vitest'
import { mostTellingTrace } from '../../panel/requests/most-telling.ts'
import {
  applyMessage,
  catalogOf,
  EMPTY_RECORDING,
  faultsOf,
  MAX_TRACES,
  type Recording,
} from '../../panel/store/recording.ts'
import type { Finding } from '../../src/trace/finding.ts'
import type { Step } from '../../src/trace/model.ts'
import { type AnalysedTrace, FORMAT_VERSION, type HubMessage } from '../../src/trace/protocol.ts'
import { aFinding, aTrace } from './trace-builder.ts'

const hello = (hub: string): HubMessage => ({ type: 'hello', version: FORMAT_VERSION, hub, cwd: '/shop' })
const traces = (traces: AnalysedTrace[]): HubMessage => ({ type: 'records', definitions: [], traces })
const findings = (findings: Finding[]): HubMessage => ({ type: 'findings', findings })
const after = (...messages: HubMessage[]): Recording => messages.reduce(applyMessage, EMPTY_RECORDING)

it('replaces a trace that is sent again, in its place', () => {
  const recording = after(
    traces([aTrace({ id: 'slow', state: 'pending' }), aTrace({ id: 'quick' })]),
    traces([aTrace({ id: 'slow', state: 'done' })]),
  )
  expect([...recording.traces.values()]).toMatchObject([{ id: 'slow', state: 'done' }, { id: 'quick' }])
})

it('keeps its requests on reconnecting, and drops them for a new hub', () => {
  expect(after(hello('one'), traces([aTrace()]), hello('one')).traces.size).toBe(1)
  expect(after(hello('one'), traces([aTrace()]), hello('two')).traces.size).toBe(0)
})

it('leaves out the request that DevTools makes for itself', () => {
  const probe = aTrace({ name: '/.well-known/appspecific/com.chrome.devtools.json' })
  expect(after(traces([probe])).traces.size).toBe(0)
})

it('drops the oldest requests past its limit', () => {
  const recording = after(traces(Array.from({ length: MAX_TRACES + 1 }, (_, id) => aTrace({ id: `${id}` }))))
  expect(recording.traces.size).toBe(MAX_TRACES)
  expect(recording.traces.has('0')).toBe(false)
})

it('keeps the definitions of each process apart', () => {
  const step = (process: string, name: string): Step => ({
    type: 'step',
    kind: 'handler',
    id: 0,
    process,
    name,
  })
  const recording = after(
    { type: 'records', definitions: [step('old', 'before')], traces: [] },
    { type: 'records', definitions: [step('new', 'after')], traces: [] },
  )
  expect(catalogOf(recording, aTrace({ process: 'old' })).steps.get(0)?.name).toBe('before')
  expect(catalogOf(recording, aTrace({ process: 'new' })).steps.get(0)?.name).toBe('after')
})

it('gives a trace the current findings of its pattern', () => {
  const found = findings([aFinding({ occurrences: [{ pattern: 7, access: 2 }] })])
  expect(faultsOf(after(found), aTrace({ pattern: 7 }))).toMatchObject([{ access: 2 }])
  expect(faultsOf(after(found), aTrace({ pattern: 8 }))).toEqual([])
  expect(faultsOf(after(found, findings([])), aTrace({ pattern: 7 }))).toEqual([])
})

it('opens on the newest request with the most severe finding', () => {
  const all = [1, 1, 2, 3].map((pattern) => aTrace({ pattern }))
  const recording = after(
    findings([
      aFinding({ severity: 'error', occurrences: [{ pattern: 1, access: 0 }] }),
      aFinding({ severity: 'warning', occurrences: [{ pattern: 2, access: 0 }] }),
    ]),
  )
  expect(mostTellingTrace(all, recording)).toBe(all[1])
})
