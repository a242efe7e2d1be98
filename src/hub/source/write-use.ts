import type { Site } from '../../trace/model.ts'
import { bindingOf } from './bindings.ts'
import {
  ancestors,
  descendants,
  dottedName,
  inner,
  isFunction,
  isMember,
  type Node,
  startOf,
  staticName,
} from './syntax.ts'

/** Whether the value that is written is the same on every request. */
export function writeUse(value: Node): Site['use'] {
  const node = inner(value)
  const target = mergeTarget(node)
  if (target) return outlivesRequest(target) ? 'merged' : undefined
  if (isLiteral(node)) return 'constant'
  if (!outlivesRequest(node)) return undefined
  return isChangedBefore(node) ? 'merged' : 'constant'
}

/** `target` in `Object.assign(target, …)`. */
function mergeTarget(node: Node): Node | undefined {
  const isMerge =
    node.type === 'CallExpression' && /(^|\.)(assign|merge|extend)$/.test(dottedName(node.callee) ?? '')
  return isMerge ? node.arguments[0] : undefined
}

function isLiteral(node: Node): boolean {
  if (node.type === 'TemplateLiteral') return node.expressions.length === 0
  if (node.type === 'ArrayExpression') return node.elements.every((item) => item !== null && isLiteral(item))
  if (node.type !== 'ObjectExpression') return node.type.endsWith('Literal')
  return node.properties.every((field) => field.type === 'ObjectProperty' && isLiteral(field.value))
}

/** A variable of the module or of a factory, or a fixed member of one, directly or through a local name. */
function outlivesRequest(expression: Node, depth = 0): boolean {
  const node = inner(expression)
  if (isMember(node)) return staticName(node) !== undefined && outlivesRequest(node.object, depth)
  const binding = node.type === 'Identifier' && depth < 4 ? bindingOf(node.name, node) : undefined
  if (!binding) return false
  if (binding.scope.type === 'Program') return true
  // Middleware takes the request and at least one more thing, and sits inside whatever configures it.
  const handler = ancestors(node).findLast((around) => isFunction(around) && around.params.length > 1)
  if (handler && ancestors(handler).includes(binding.scope, 1)) return true
  const value = binding.value && inner(binding.value)
  return value !== undefined && outlivesRequest(mergeTarget(value) ?? value, depth + 1)
}

/** The same function has already assigned into the object. */
function isChangedBefore(node: Node): boolean {
  const name = dottedName(node)
  const fn = ancestors(node).find(isFunction)
  const value = node.type === 'Identifier' ? bindingOf(node.name, node)?.value : undefined
  if (value && fn && ancestors(value).includes(fn) && mergeTarget(inner(value))) return true
  return (fn ? descendants(fn) : []).some((other) => {
    const changed =
      other.type === 'AssignmentExpression' && isMember(other.left) ? other.left.object : mergeTarget(other)
    return changed !== undefined && startOf(other) < startOf(node) && dottedName(changed) === name
  })
}
