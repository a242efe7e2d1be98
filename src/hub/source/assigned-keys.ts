import {
  descendants,
  dottedName,
  type FunctionNode,
  inner,
  isFunction,
  type Node,
  parseProgram,
  staticName,
} from './syntax.ts'

/** Parses what `Function.prototype.toString` gives: a function, an arrow or a method. */
export function parseFunction(text: string): FunctionNode | undefined {
  const program = parseProgram(`(${text})`) ?? parseProgram(`({${text}})`)
  return program && descendants(program).find(isFunction)
}

/** The labels of the keys that a function's text assigns. `carriers` says what each parameter receives. */
export function assignedKeys(fn: FunctionNode, carriers: readonly string[]): string[] {
  const carrierOf = new Map<string | undefined, string>()
  fn.params.forEach((parameter, index) => {
    const carrier = carriers[index]
    if (carrier && parameter.type === 'Identifier') carrierOf.set(parameter.name, carrier)
  })
  return descendants(fn.body)
    .flatMap(assignedPaths)
    .flatMap((path) => {
      const [root, ...rest] = path.split('.')
      const carrier = carrierOf.get(root)
      return carrier && rest.length > 0 ? [[carrier, ...rest].join('.')] : []
    })
}

function assignedPaths(node: Node): string[] {
  if (node.type === 'AssignmentExpression') {
    const target = dottedName(node.left)
    const value = inner(node.right)
    const isClearing = value.type === 'NullLiteral' || dottedName(value) === 'undefined'
    return target && !isClearing ? [target, ...fieldPaths(target, value)] : []
  }
  if (node.type !== 'CallExpression') return []
  const [object, ...rest] = node.arguments
  const target = object && dottedName(object)
  const callee = dottedName(node.callee)
  if (!target) return []
  if (callee === 'Object.assign' || callee === 'Object.defineProperties') {
    return rest.flatMap((fields) => fieldPaths(target, fields))
  }
  const [name] = rest
  return callee?.endsWith('.defineProperty') && name?.type === 'StringLiteral'
    ? [`${target}.${name.value}`]
    : []
}

function fieldPaths(target: string, object: Node): string[] {
  const names =
    object.type === 'ObjectExpression' ? object.properties.flatMap((field) => staticName(field) ?? []) : []
  return names.map((name) => `${target}.${name}`)
}
