import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Hub } from '../../src/hub/hub.ts'
import { RecordReader } from '../../src/hub/record-reader.ts'
import { sketchesOf } from '../../src/hub/sketch.ts'
import { StowedRows } from '../../src/hub/stowed-trace.ts'
import { Holder } from '../../src/recorder/holder.ts'
import { Recorder } from '../../src/recorder/recorder.ts'
import type { Batch } from '../../src/recorder/sinks/sink.ts'
import { wireOf } from '../../src/recorder/sinks/wire.ts'
import { Snapshotter } from '../../src/recorder/snapshotter.ts'
import { Catalog } from '../../src/trace/catalog.ts'
import type { Trace } from '../../src/trace/model.ts'
import { type PackedTraces, TRACE } from '../../src/trace/packed.ts'
import { traceSchema } from '../../src/trace/schema.ts'

const RUNS = { seed: 6, numRuns: 200 }
const anyValue = fc.anything({ withMap: true, withSet: true, withDate: true, withSparseArray: true })
const asJson = (value: unknown) => JSON.parse(JSON.stringify(value))

/** What a recorder sends for one job for each of `values`, whose one step stores it, after `earlier` if given. */
function batchesFor(values: unknown[], earlier?: unknown) {
  const batches: Batch[] = []
  const sink = { headerPort: undefined, isBehind: false, send: batches.push.bind(batches), close() {} }
  const recorder = new Recorder(new Catalog(), sink, { pid: 1, title: 'test' })
  const carrier = recorder.carrier('bag')
  const step = recorder.definitions.step({ kind: 'middleware', name: 'store' })
  for (const value of values) {
    const trace = recorder.startTrace({ kind: 'job', name: 'job' })
    const scope = trace.enter(step, trace.root).inbound
    const key = carrier.property('value')
    const holder = new Holder(recorder, carrier, trace)
    for (const stored of earlier === undefined ? [value] : [earlier, value])
      if (key) holder.record('write', key, stored, { scope, site: { id: undefined } })
    trace.finish('done')
  }
  recorder.outbox.drain()
  return batches
}

/** What a panel that connects afterwards gets, and what the hub complained of. */
function deliver(batches: Batch[], chunkLength: number, takesRepeats = true) {
  const hub = new Hub({ cwd: import.meta.dirname })
  const problems: string[] = []
  const reader = new RecordReader(
    takesRepeats ? hub : { receive: (record, stowed) => hub.receive(record, stowed) },
    (problem) => problems.push(problem),
  )
  const bytes = Buffer.concat(batches.flatMap(wireOf))
  for (let start = 0; start < bytes.length; start += chunkLength)
    reader.write(bytes.subarray(start, start + chunkLength))
  reader.end()
  const traces: Trace[] = []
  hub.subscribe((message) => traces.push(...(JSON.parse(String(message)).traces ?? [])))()
  return { traces, problems, count: hub.requestCount }
}

test('every snapshot reaches a panel as it was taken, wherever the chunks end', () => {
  fc.assert(
    fc.property(fc.array(anyValue, { minLength: 1 }), fc.integer({ min: 1, max: 500 }), (values, length) => {
      const { traces, problems } = deliver(batchesFor(values), length)
      expect(problems).toEqual([])
      expect(traces.map(({ accesses }) => accesses[0].value)).toEqual(
        values.map((value) => asJson(new Snapshotter().take(value, false, 'value'))),
      )
    }),
    RUNS,
  )
})

test('more traces than one buffer holds arrive whole and in order', () => {
  const numbers = Array.from({ length: 4_000 }, (_, index) => index + 0.5)
  const batches = batchesFor(numbers)
  expect(batches.length).toBeGreaterThan(1)
  expect(deliver(batches, 65_536).traces.map(({ accesses }) => accesses[0].value)).toEqual(numbers)
})

test('heavy values are spread over batches too', () => {
  const batches = batchesFor(Array.from({ length: 1_000 }, (_, index) => new Map([['index', index]])))
  expect(Math.max(...batches.map(({ traces }) => traces?.values.length ?? 0))).toBeLessThan(500)
})

test('a kept trace does not hold on to its batch', () => {
  const [{ traces }] = batchesFor([7])
  const stowed = new StowedRows([...sketchesOf(traces as PackedTraces)][0])
  traces?.words.fill(0)
  expect(JSON.parse(String(stowed.toJson(0))).accesses).toMatchObject([{ op: 'insert', value: 7 }])
})

const [SAMPLE] = batchesFor([{ id: 7, roles: ['reader'] }, 'text', new Date(0)])
const PACKED = SAMPLE.traces as PackedTraces

const word = fc.oneof(fc.integer({ min: -4, max: 8 }), fc.integer(), fc.constant(0x7fc00000))
const damaged = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(PACKED.words.length - 1), word), { maxLength: 4 }),
    fc.array(fc.tuple(fc.nat(PACKED.values.length - 1), fc.jsonValue()), { maxLength: 2 }),
  )
  .map(([forWords, forValues]) => {
    const words = Object.assign(PACKED.words.slice(), Object.fromEntries(forWords))
    const values = Object.assign([...PACKED.values], Object.fromEntries(forValues))
    return { ...SAMPLE, traces: { ...PACKED, words, values } }
  })

test('damaged words and values give valid traces, or are left out with a warning', () => {
  fc.assert(
    fc.property(damaged, (batch) => {
      const { traces, problems } = deliver([batch], 100)
      for (const trace of traces) traceSchema.parse(trace)
      for (const problem of problems) expect(problem).toMatch(/^a record was left out: it is /)
      expect(traces.length + problems.length).toBeGreaterThan(0)
    }),
    { ...RUNS, numRuns: 1_000 },
  )
})

test('a trace that is like an earlier one is not unpacked', () => {
  const hub = new Hub({ cwd: import.meta.dirname })
  const receive = vi.spyOn(hub, 'receive')
  new RecordReader(hub, expect.unreachable).write(
    Buffer.concat(batchesFor([1, 'a', null, { id: 2 }, null]).flatMap(wireOf)),
  )
  expect(receive.mock.calls.filter(([{ type }]) => type === 'trace')).toHaveLength(2)
  expect(hub.requestCount).toBe(5)
})

test('repeats reach a recording and a connected panel as any other trace does', () => {
  const bytes = Buffer.concat(batchesFor([1, 2, { id: 3 }]).flatMap(wireOf))
  const [repeated, whole] = [true, false].map((takesRepeats) => {
    const [saved, sent]: unknown[][] = [[], []]
    const hub = new Hub({ cwd: import.meta.dirname, onRecord: (record) => saved.push(record) })
    hub.subscribe((message) => sent.push(...(JSON.parse(String(message)).traces ?? [])))
    new RecordReader(
      takesRepeats ? hub : { receive: (record) => hub.receive(record) },
      expect.unreachable,
    ).write(bytes)
    hub.flush()
    return { saved, sent }
  })
  expect(whole.sent).toHaveLength(3)
  expect(repeated).toEqual(whole)
})

test('to know traces by their sketches changes no pattern', () => {
  const value = fc.oneof(anyValue, fc.constantFrom(0, '', false, [], {}, undefined, Promise.resolve(), 1))
  fc.assert(
    fc.property(fc.array(value, { minLength: 20 }), fc.constantFrom(undefined, 1, {}), (values, earlier) => {
      const batches = batchesFor(values, earlier)
      expect(deliver(batches, 500)).toEqual(deliver(batches, 500, false))
    }),
    RUNS,
  )
})

test('a damaged trace does not pass for a repeat of a whole one', () => {
  const words = PACKED.words.slice()
  for (const { rows } of sketchesOf({ ...PACKED, words })) rows.words[TRACE.number] += 100
  const whole = { ...SAMPLE, traces: { ...PACKED, words } }
  fc.assert(
    fc.property(damaged, (batch) => {
      expect(deliver([whole, batch], 500)).toEqual(deliver([whole, batch], 500, false))
    }),
    { ...RUNS, numRuns: 1_000 },
  )
})

test('a batch that is cut short keeps its whole traces, and says so', () => {
  const { traces, problems } = deliver(
    [{ ...SAMPLE, traces: { ...PACKED, words: PACKED.words.slice(0, -1) } }],
    100,
  )
  expect([traces.length, problems]).toEqual([2, ['a record was left out: it is cut short.']])
})
