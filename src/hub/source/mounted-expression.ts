import type { Step } from '../../trace/model.ts'
import { bindingOf, moduleOf } from './bindings.ts'
import { exportedValue } from './imports.ts'
import type { SourceFile, SourceFiles } from './source-file.ts'
import { ancestors, inner, isMember, type Node, nodeAt, staticName } from './syntax.ts'

/** An expression, and the file that it is in. */
export interface Located {
  readonly node: Node
  readonly file: SourceFile
}

/** Calls whose arguments are not those that the framework received. */
const INDIRECT = /^(apply|forEach|map|reduce|then)$/
const MAX_HOPS = 5

/** The argument of the mounting call at `offset` that became the step, followed into variables and imports. */
export function mountedExpression(
  file: SourceFile,
  offset: number,
  place: NonNullable<Step['argument']>,
  files: SourceFiles,
): Located | undefined {
  const call =
    file.program && ancestors(nodeAt(file.program, offset)).find((node) => node.type === 'CallExpression')
  if (!call || (isMember(call.callee) && INDIRECT.test(staticName(call.callee) ?? ''))) return undefined
  const position = call.arguments.length - 1 - place.fromEnd
  const argument = call.arguments[position]
  if (!argument || call.arguments.slice(position).some(isSpread)) return undefined
  let found: Located | undefined = { node: argument, file }
  for (const index of place.indexes) {
    const container: Located | undefined = found && definitionOf(found, files)
    const node: Node | null | undefined = container && partOf(container.node, index)
    found = container && node ? { node, file: container.file } : undefined
  }
  return found
}

/** What a name stands for. Any other expression stands for itself. */
export function definitionOf(expression: Located, files: SourceFiles, hops = 0): Located | undefined {
  const node = inner(expression.node)
  if (node.type !== 'Identifier') return { node, file: expression.file }
  if (hops === MAX_HOPS) return undefined
  const value = bindingOf(node.name, node)?.value
  const isImported = moduleOf(node)?.startsWith('.')
  const next = isImported
    ? exportedValue(node, expression.file, files)
    : value && { node: value, file: expression.file }
  return next && definitionOf(next, files, hops + 1)
}

function partOf(container: Node, index: number | string): Node | null | undefined {
  if (container.type === 'ArrayExpression' && typeof index === 'number') {
    return container.elements.slice(0, index + 1).some(isSpread) ? undefined : container.elements[index]
  }
  if (container.type !== 'ObjectExpression') return undefined
  const field = container.properties.findLast((property) => staticName(property) === index)
  return field?.type === 'ObjectProperty' ? field.value : field
}

function isSpread(node: Node | null): boolean {
  return node?.type === 'SpreadElement'
}
