// The hub's speed and memory. Time is the CPU time of its process, all threads, so other work barely counts.
import { RunningHub } from './hub/running-hub.ts'
import { recordSamples, type Shape } from './hub/samples.ts'

const USUAL: Shape = { steps: 10, keys: 1, courses: 1 }
const WARM_UP = 5_000
const ROUND = 100_000
const ROUNDS = 5

interface Work extends Partial<Shape> {
  readonly requests: number
  readonly hasPanel?: boolean
}

const WORK: Record<string, Work> = {
  '10 middleware': { requests: 20_000 },
  '10 times the requests': { requests: 200_000 },
  '10 times the steps': { requests: 20_000, steps: 100 },
  '10 times the keys': { requests: 20_000, keys: 10 },
  'a panel connected': { requests: 20_000, hasPanel: true },
  '6,000 different courses': { requests: 20_000, courses: 6_000 },
}

async function measureSpeed(): Promise<void> {
  const rows: Record<string, object> = {}
  let usualSeconds: number | undefined
  for (const [name, { requests, hasPanel, ...shape }] of Object.entries(WORK)) {
    const samples = recordSamples({ ...USUAL, ...shape })
    const hub = await RunningHub.start(samples)
    if (hasPanel) await hub.watch()
    await hub.send(WARM_UP)
    const before = await hub.usage()
    await hub.send(requests)
    const { cpuSeconds, peakMegabytes } = await hub.usage()
    await hub.stop()

    const seconds = cpuSeconds - before.cpuSeconds
    usualSeconds ??= seconds
    rows[name] = {
      requests,
      'bytes each': samples.line(0).length,
      'µs each': Math.round((seconds / requests) * 1e6),
      'per CPU second': Math.round(requests / seconds),
      'time / first row': +(seconds / usualSeconds).toFixed(1),
      'peak MB': Math.round(peakMegabytes),
    }
  }
  console.log('The hub: receive, parse, check, analyse and keep')
  console.table(rows)
}

async function measureMemory(): Promise<void> {
  const hub = await RunningHub.start(recordSamples(USUAL))
  const rows: object[] = []
  for (let round = 0; round < ROUNDS; round++) {
    await hub.send(ROUND)
    const { megabytes, peakMegabytes } = await hub.usage()
    rows.push({
      requests: hub.sent,
      'resident MB': Math.round(megabytes),
      'peak MB': Math.round(peakMegabytes),
    })
  }
  const [finding] = await hub.watch()
  await hub.stop()
  console.log("The hub's memory, with an id in every path")
  console.table(rows)
  console.log(`The ${finding?.kind} finding has counted ${finding?.count} requests.`)
}

await measureSpeed()
await measureMemory()
