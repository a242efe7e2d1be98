import { key, TypeMap } from '../src/index.ts'
import { WRITES } from './contenders.ts'

const MAPS = 50_000

export function measureMemory(): void {
  const rows = [WRITES, 500, 50_000].map((defined) => {
    const keys = Array.from({ length: defined }, (_, index) => key<number>(`key${index}`))
    const held = keys.slice(-WRITES)
    const ours = bytesPerMap(() => held.reduce((map, key) => map.set(key, 1), new TypeMap()))
    const native = bytesPerMap(() => new Map(held.map((key) => [key, 1])))
    return { 'keys defined': keys.length, bytes: Math.round(ours), 'size / Map': +(ours / native).toFixed(2) }
  })
  console.log(`Memory of a map that holds the ${WRITES} newest keys`)
  console.table(rows)
}

function bytesPerMap(create: () => object): number {
  const maps = new Array<object | undefined>(MAPS).fill(undefined)
  const before = settledHeap()
  for (let index = 0; index < MAPS; index++) maps[index] = create()
  return (settledHeap() - before) / maps.length
}

function settledHeap(): number {
  if (!globalThis.gc) throw new Error('Run this with --expose-gc, as `npm run bench` does.')
  globalThis.gc()
  return process.memoryUsage().heapUsed
}
