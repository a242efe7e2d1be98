import { attempt } from '../../recorder/guard.ts'
import { BEHIND_GETTER, isObject, lookThrough, ownValue } from '../../recorder/inert.ts'
import { types } from '../../recorder/platform.ts'
import type { Realm } from '../../recorder/stack.ts'
import { isPlain } from './watched-bag.ts'
import { firstTimes, wrapMethods } from './wrap.ts'

/** The search is breadth first, and a large message must not be slowed by it. */
const MAX_VALUES = 1_000

const isNewOwner = firstTimes()

/** The engine refuses to clone a proxy, so whatever clones gets the objects behind the recorder's. */
export function wrapCloning(realm: Realm): void {
  const cloners = [
    [realm, 'structuredClone'],
    // Workers, their `workerData` and broadcast channels all post through it.
    [globalThis.MessagePort?.prototype, 'postMessage'],
    [globalThis.process?.getBuiltinModule?.('node:v8').Serializer?.prototype, 'writeValue'],
  ] as const
  for (const [owner, method] of cloners) {
    if (!owner || !isNewOwner(owner)) continue
    wrapMethods(owner, [method], (_self, args, proceed) => {
      if (isObject(args[0])) args[0] = attempt(() => withoutProxies(args[0] as object)) ?? args[0]
      return proceed()
    })
  }
}

/** `root` itself, unless it holds one of our proxies. Then the containers around those are copied. */
function withoutProxies(root: object): object {
  const containers = containersIn(root)
  if (!containers.hasProxy) return root
  const copies = new Map<unknown, object>()
  for (const container of containers.found)
    copies.set(container, Array.isArray(container) ? new Array(container.length) : Object.create(null))
  const copyOf = (value: unknown): unknown => copies.get(lookThrough(value)) ?? lookThrough(value)
  for (const [container, copy] of copies) {
    for (const [name, value] of Object.entries(container as object)) Reflect.set(copy, name, copyOf(value))
  }
  return copyOf(root) as object
}

/** The plain objects and arrays. It runs no getter. */
function containersIn(root: object): { found: Set<object>; hasProxy: boolean } {
  const found = new Set<object>()
  let hasProxy = false
  let room = MAX_VALUES
  function meet(value: unknown): void {
    if (value === BEHIND_GETTER || !isObject(value)) return
    const object = lookThrough(value)
    hasProxy ||= object !== value
    const isShortList = !types.isProxy(object) && Array.isArray(object) && object.length <= room
    if (isShortList || isPlain(object)) found.add(object)
  }
  meet(root)
  for (const container of found) {
    if (room <= 0) break
    const names = Object.keys(container)
    for (const name of names.slice(0, room)) meet(ownValue(container, name))
    room -= names.length
  }
  return { found, hasProxy }
}
