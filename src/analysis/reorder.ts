import { lineage, type Turn } from './course.ts'
import type { Context } from './diagnosis.ts'
import { sentence } from './wording.ts'

/** How to have `writer` run before `target`, without breaking what the writer itself depends on. */
export function suggestMove(writer: Turn, target: Turn, context: Context): string {
  const { say } = context
  const [writerSide, targetSide] = partingWays(writer, target)
  const needs = dependenciesOf(writer, target.index, context)
  const circular = needs.find((need) => need.turn === target)
  if (circular) {
    const [first, second] = [say.mounted(writer.step), say.mounted(target.step)]
    return `No order works: ${first} needs ${circular.label} from ${second}. Split one of them in two.`
  }
  const moved = [...new Set(needs.map(({ turn }) => turn))].sort((a, b) => a.index - b.index)
  const names = [...moved, writer].map(({ step }) => say.mounted(step)).join(' and ')
  const reason = needs[0]
    ? ` ${sentence(say.name(writer.step))} needs ${needs[0].label}, so they move together.`
    : ''
  const anchor = say.mounted(targetSide.step)
  if (writerSide !== writer) {
    return `Move ${say.mounted(target.step)} into ${say.mounted(writer.parent?.step)}, after ${say.name(writer.step)}, or mount ${names} above ${anchor}.${reason}`
  }
  const isSameCall = writer.step.mount !== undefined && writer.step.mount === targetSide.step.mount
  return `Move ${names} ${isSameCall ? 'before' : 'above'} ${anchor}.${reason}`
}

/** The two siblings that are, or that hold, `a` and `b`. */
function partingWays(a: Turn, b: Turn): [Turn, Turn] {
  const [pathA, pathB] = [lineage(a), lineage(b)]
  const depth = pathA.findIndex((turn, index) => turn !== pathB[index])
  return [pathA[depth] ?? a, pathB[depth] ?? b]
}

interface Dependency {
  readonly turn: Turn
  readonly label: string
}

/** The steps from `from` onwards whose values `turn` was seen to read, directly or through others. */
function dependenciesOf(turn: Turn, from: number, context: Context): Dependency[] {
  const found = new Map<Turn, Dependency>()
  const queue = [turn]
  for (const dependent of queue) {
    for (const key of context.knowledge.inputsOf(dependent.step)) {
      const provider = context.course.turns.findLast(
        (other) => other.index < dependent.index && context.knowledge.asWriter(other.step, key),
      )
      if (!provider || provider.index < from || found.has(provider)) continue
      found.set(provider, { turn: provider, label: key.label })
      queue.push(provider)
    }
  }
  return [...found.values()]
}
