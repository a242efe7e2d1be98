import type { Catalog } from '../../src/trace/catalog.ts'
import type { Span, Step, Trace } from '../../src/trace/model.ts'
import { stepName } from './wording.ts'

/** `GET /account/:id`. A request that was turned away before its route still belongs to it. */
export function routeOf({ spans, kind, root }: Trace, catalog: Catalog): string {
  const stepOf = (span: Span | undefined): Step | undefined => span && catalog.steps.get(span.step)
  const routes = spans.filter((span) => stepOf(span)?.kind === 'route')
  const route = routes.find(({ outcome }) => outcome !== 'next') ?? routes.at(-1)
  const step = stepOf(route)

  if (!route || !step) {
    const owner = kind === 'http' ? stepOf(spans.findLast(({ outcome }) => outcome === 'answer')) : undefined
    if (owner) return `answered by ${stepName(owner)}`
    return kind === 'http' ? 'no route' : `${kind} ${catalog.steps.get(root ?? -1)?.name ?? ''}`.trim()
  }
  if (step.path === undefined) return step.name

  return `${step.method ?? ''} ${pathTo(spans.indexOf(route)) || '/'}`.trim()

  /** Parents come before their children, which also ends the climb in a file that says otherwise. */
  function pathTo(index: number): string {
    const { parent = index } = spans[index] ?? {}
    const own = stepOf(spans[index])?.path?.replace(/\/$/, '') ?? ''
    return parent < index ? pathTo(parent) + own : own
  }
}
