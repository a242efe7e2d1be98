import type { Step } from '../../trace/model.ts'
import { bindingOf, moduleOf } from './bindings.ts'
import { ancestors, inner, isMember, type Node, nodeAt, staticName } from './syntax.ts'

const MOUNTING = /^(use|param|all|get|post|put|patch|delete|head|options|handle)$/

/** The argument of the mounting call at `offset` that became the step. */
export function mountedExpression(
  program: Node,
  offset: number,
  place: NonNullable<Step['argument']>,
): Node | undefined {
  const call = ancestors(nodeAt(program, offset)).find((node) => node.type === 'CallExpression')
  if (!call || !mounts(call.callee)) return undefined
  const position = call.arguments.length - 1 - place.fromEnd
  if (call.arguments.slice(Math.max(position, 0)).some(isSpread)) return undefined
  return place.indexes.reduce<Node | undefined>(itemOf, call.arguments[position])
}

function mounts(callee: Node): boolean {
  // The module is for `group`, which is no method.
  if (moduleOf(callee) === 'typemap-devtools/pipeline') return true
  return isMember(callee) && MOUNTING.test(staticName(callee) ?? 'use')
}

function itemOf(list: Node | undefined, index: number): Node | undefined {
  const named = list && inner(list)
  const value = named?.type === 'Identifier' ? bindingOf(named.name, named)?.value : named
  const array = value && inner(value)
  if (array?.type !== 'ArrayExpression' || array.elements.slice(0, index + 1).some(isSpread)) return undefined
  return array.elements[index] ?? undefined
}

function isSpread(node: Node | null): boolean {
  return node?.type === 'SpreadElement'
}
