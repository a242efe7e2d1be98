import type { Catalog } from '../../trace/catalog.ts'
import type { Step } from '../../trace/model.ts'
import type { Diagnosis, Miss } from '../diagnosis.ts'
import { ignoresBody } from '../well-known.ts'
import { sentence } from '../wording.ts'

/** A writer exists, but not on this route. */
export function outOfScope({ read, harm, course, knowledge, say }: Miss): Diagnosis | undefined {
  if (harm !== 'failed') return undefined
  const { catalog, trace, turns } = course
  const onRoute = new Set(turns.map(({ step }) => step.id))
  const writers = knowledge
    .writersOf(read.key)
    .filter(({ step }) => !onRoute.has(step.id) && !(trace.bodyType && ignoresBody(step, trace.bodyType)))
  const writer = writers.find(({ step }) => !knowledge.isTerminal(step)) ?? writers[0]
  if (!writer) return undefined

  const name = say.name(writer.step)
  const scope = scopeOf(writer.step, catalog)
  const route = read.turn?.parent?.step ?? read.turn?.step
  const isHandler = knowledge.isTerminal(writer.step)
  return {
    kind: 'out-of-scope',
    severity: 'error',
    cause: `${read.key.label} ${say.identity(writer.step)}`,
    touch: read,
    evidence: writer.evidence,
    message: sentence(
      `${say.who(read)} reads ${read.key.label}, but ${name}, which writes it, ${scope ? `is mounted on ${scope} only` : 'is not on this route'}.`,
    ),
    fix: isHandler
      ? `What ${name} writes lasts for its own request only. Mount a middleware that writes ${read.key.label} before ${say.mounted(read.turn?.step)}.`
      : `Mount ${say.mounted(writer.step)} for ${say.mounted(route)} as well.`,
    sites: [
      ...say.writerSites(writer).slice(0, 1),
      ...say.touchSites('reader', read),
      ...say.writerSites(writer),
    ],
  }
}

/** The method and the whole path under which a step is mounted. */
function scopeOf(step: Step, catalog: Catalog): string {
  const steps = [...catalog.steps.values()]
  const chain = new Set([step])
  for (const inner of chain) {
    const outer = steps.find(({ children }) => children?.includes(inner.id))
    if (outer) chain.add(outer)
  }
  const outwards = [...chain]
  const method = outwards.find((link) => link.method)?.method
  const paths = outwards.map(({ kind, path = '' }) => (kind === 'param' ? `/…/${path}` : path)).reverse()
  const path = paths.join('').replace(/(?<=.)\/$/, '')
  return method ? `${method} ${path}` : path
}
