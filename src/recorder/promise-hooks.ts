import type { AsyncHook } from 'node:async_hooks'

export interface PromiseHooks {
  init(promise: object): void
  before(promise: object): void
  after(): void
}

/**
 * Enables `hook` for everything but promises, and `instead` for those. Node's own tracking of promises costs
 * twice as much, and gives each two symbols that the app can see. It starts all the same when the app enables
 * a hook, and `hook` then hears of promises too.
 *
 * @returns What stops `instead`. Nothing if promises are left to Node.
 */
export function enableWithoutPromises(hook: AsyncHook, instead: PromiseHooks): (() => void) | undefined {
  if (arePromisesTracked() || isStrictAboutRejections()) return void hook.enable()
  const { promiseHooks } = process.getBuiltinModule('node:v8')
  const { createHook } = promiseHooks
  // Node starts its tracking through this.
  promiseHooks.createHook = () => () => {}
  try {
    hook.enable()
  } finally {
    promiseHooks.createHook = createHook
  }
  return createHook(instead) as () => void
}

/** Some hooks only leave a mark once a reaction has run, which a context with a queue of its own does at once. */
function arePromisesTracked(): boolean {
  const { runInNewContext } = process.getBuiltinModule('node:vm')
  const promise: object = runInNewContext('Promise.resolve().then()', {}, { microtaskMode: 'afterEvaluate' })
  return Object.getOwnPropertySymbols(promise).length > 0
}

/** Node then crashes without saying which promise was rejected, and only its tracking tells whose that was. */
function isStrictAboutRejections(): boolean {
  return /unhandled[-_]rejections\W+strict/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)
}
