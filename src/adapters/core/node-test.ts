// `node:test` mocks a method by its descriptor, which it reads with built-ins that cannot be wrapped.
import type { Property } from './shared-accessors.ts'
import { watcherOf } from './watched-object.ts'
import { isWrapped, wrapMethods } from './wrap.ts'

export function isUnderNodeTest(): boolean {
  const loaded = (globalThis.process as { moduleLoadList?: string[] } | undefined)?.moduleLoadList
  return loaded?.includes('NativeModule test') === true
}

/** Has it find a function that the app has stored on a carrier. */
export function wrapNodeTestMocks(): void {
  if (!isUnderNodeTest()) return
  const tracker: { method: unknown } = Object.getPrototypeOf(process.getBuiltinModule('node:test').mock)
  if (isWrapped(tracker.method)) return
  wrapMethods<object, [unknown, Property]>(tracker, ['method'], (_self, [object, property], proceed) => {
    const watcher = watcherOf(object)
    return watcher ? watcher.redefine(property, proceed) : proceed()
  })
}
