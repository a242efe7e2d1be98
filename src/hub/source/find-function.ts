import { bindingOf, moduleOf } from './bindings.ts'
import { openImport } from './imports.ts'
import type { SourceFile, SourceFiles } from './source-file.ts'
import { unwrapped } from './step-name.ts'
import { descendants, dottedName, type FunctionNode, isFunction, type Node, staticName } from './syntax.ts'

/**
 * The app's own function behind a mounted expression, in the same file or one import away. A wrapped or
 * bound function's text shows nothing of it.
 */
export function findFunction(
  expression: Node,
  file: SourceFile,
  files: SourceFiles,
): FunctionNode | undefined {
  const node = unwrapped(expression)
  if (isFunction(node)) return node
  const name = dottedName(node)?.split('.').at(-1)
  if (!name) return undefined
  const local = node.type === 'Identifier' ? bindingOf(name, node)?.value : undefined
  const value = local && unwrapped(local)
  if (isFunction(value)) return value
  const module = moduleOf(node)
  const program = module === undefined ? file.program : openImport(module, file, files)?.program
  return program && functionNamed(name, program)
}

/** Only when the name is unambiguous. */
function functionNamed(name: string, program: Node): FunctionNode | undefined {
  const found = descendants(program).flatMap((node) => {
    const value = definedAs(name, node)
    const fn = value ? unwrapped(value) : undefined
    return isFunction(fn) ? [fn] : []
  })
  return new Set(found).size === 1 ? found[0] : undefined
}

function definedAs(name: string, node: Node): Node | null | undefined {
  if (node.type === 'FunctionDeclaration') return node.id?.name === name ? node : undefined
  if (node.type === 'VariableDeclarator') return dottedName(node.id) === name ? node.init : undefined
  if (node.type === 'AssignmentExpression') return staticName(node.left) === name ? node.right : undefined
  if (!('key' in node) || staticName(node) !== name) return undefined
  return 'value' in node ? node.value : node
}
