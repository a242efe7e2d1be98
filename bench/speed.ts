import { Bench } from 'tinybench'
import { contenders, KEYS_DEFINED, READS, WRITES } from './contenders.ts'

const ROUTES = 16
const BATCH = 1024
/** The contenders take turns, so that a busy spell of the machine hits them all. */
const ROUNDS = 7

export function measureSpeed(circumstances: string): void {
  const bench = new Bench({ time: 100, warmupTime: 50, throws: true })
  for (const [name, serve] of Object.entries(contenders(ROUTES))) {
    bench.add(name, () => {
      for (let request = 0; request < BATCH; request++) {
        const route = request % ROUTES
        if (serve(route) !== route * READS) throw new Error(`${name} read a wrong value.`)
      }
    })
  }
  const best = new Map<string, number>()
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, result } of bench.runSync()) {
      if (result.state !== 'completed') throw new Error(`${name} did not complete.`)
      best.set(name, Math.min(best.get(name) ?? Infinity, (result.latency.p50 * 1e6) / BATCH))
    }
    bench.reset()
  }
  const native = best.get('Map') ?? Number.NaN
  console.log(
    `Create + ${WRITES} writes + ${READS} reads, ${KEYS_DEFINED} keys defined, ${ROUTES} routes, ${circumstances}`,
  )
  console.table(
    [...best].map(([name, ns]) => ({ name, ns: Math.round(ns), 'speed / Map': +(native / ns).toFixed(2) })),
  )
}
