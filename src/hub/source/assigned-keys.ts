import {
  descendants,
  dottedName,
  type FunctionNode,
  inner,
  isFunction,
  type Node,
  parseProgram,
  startOf,
  staticName,
} from './syntax.ts'

/** Parses what `Function.prototype.toString` gives: a function, an arrow or a method. */
export function parseFunction(text: string): FunctionNode | undefined {
  const program = parseProgram(`(${text})`) ?? parseProgram(`({${text}})`)
  return program && descendants(program).find(isFunction)
}

/** Methods that store a value under a fixed key of the object that they are called on. */
const WRITING_METHODS = new Map([['request.jwtVerify', 'request.user']])

export interface Assignment {
  readonly label: string
  /** It stands after the function's last `await next()`. */
  readonly isOutbound: boolean
}

/** The keys that a function's text assigns. `carriers` says what each parameter receives. */
export function assignedKeys(fn: FunctionNode, carriers: readonly string[]): Assignment[] {
  const nodes = descendants(fn.body)
  const paths = new Map<string | undefined, string>()
  const resolve = (path: string | undefined): string | undefined => {
    const [root, ...rest] = path?.split('.') ?? []
    const carrier = paths.get(root)
    return carrier && [carrier, ...rest].join('.')
  }
  const declare = (pattern: Node, path: string | undefined): void => {
    if (path && pattern.type === 'Identifier') paths.set(pattern.name, path)
    if (!path || pattern.type !== 'ObjectPattern') return
    for (const field of pattern.properties) {
      if (field.type === 'ObjectProperty') declare(field.value, `${path}.${staticName(field)}`)
    }
  }
  // TypeScript may declare `this` as a parameter.
  const parameters = fn.params.filter((parameter) => dottedName(parameter) !== 'this')
  for (const [index, parameter] of parameters.entries()) declare(parameter, carriers[index])
  for (const node of nodes) {
    if (node.type === 'VariableDeclarator' && node.init) declare(node.id, resolve(dottedName(node.init)))
  }
  const resumesAt = nodes.findLast(isAwaitedNext)?.end ?? Number.POSITIVE_INFINITY
  return nodes.flatMap((node) => {
    const assigned = assignedPaths(node).filter((path) => path.includes('.'))
    const labels = [...assigned.map(resolve), storedKey(node, resolve)].filter((label) => label !== undefined)
    return labels.map((label) => ({ label, isOutbound: startOf(node) >= resumesAt }))
  })
}

function isAwaitedNext(node: Node): boolean {
  const call = node.type === 'AwaitExpression' ? node.argument : undefined
  return call?.type === 'CallExpression' && dottedName(call.callee) === 'next'
}

/** `c.req.valid('json')` for `zValidator('json', schema)`. */
export function validatedTargets(mounted: Node): string[] {
  const isValidator = mounted.type === 'CallExpression' && /validat/i.test(dottedName(mounted.callee) ?? '')
  const [target] = isValidator ? mounted.arguments : []
  return target?.type === 'StringLiteral' ? [`c.req.valid('${target.value}')`] : []
}

/** The key of a call such as `c.set('user', …)`. A token goes by its variable. */
function storedKey(
  node: Node,
  resolve: (path: string | undefined) => string | undefined,
): string | undefined {
  if (node.type !== 'CallExpression') return undefined
  const callee = dottedName(node.callee) ?? ''
  const method = resolve(callee) ?? callee
  const [key] = node.arguments
  if (key?.type === 'StringLiteral') return method === 'c.set' ? `c.var.${key.value}` : undefined
  const isTokenWrite = key && node.arguments.length === 2 && /(context|values)\.set$/i.test(method)
  return isTokenWrite ? dottedName(key)?.split('.').at(-1) : WRITING_METHODS.get(method)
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
