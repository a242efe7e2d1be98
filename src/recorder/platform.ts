// What the recorder takes from Node, and what stands in for it in a page.
// `getBuiltinModule` needs no import, so one source builds for both.

const load = globalThis.process?.getBuiltinModule

export const fs = load?.('node:fs')
export const nodeModule = load?.('node:module')
export const vm = load?.('node:vm')
export const nodeUrl = load?.('node:url')
export const asyncHooks = load?.('node:async_hooks')
export type AsyncHooks = NonNullable<typeof asyncHooks>

// Taken now, before the app's tests install fake timers.
const timers = load?.('node:timers')
const timeout = timers?.setTimeout ?? setTimeout
const immediate = timers?.setImmediate
const workerTick = load?.('node:worker_threads').isMainThread === false ? process.nextTick : undefined

const hrtime = load?.('node:process').hrtime

/** Node's `performance.now` checks its receiver, which costs more than the reading. */
function readClock(): number {
  if (!hrtime) return performanceNow()
  const time = hrtime()
  return time[0] * 1000 + time[1] / 1e6
}

const performanceNow = performance.now.bind(performance)
const clockAtStart = readClock() - performanceNow()

/** Milliseconds, from the start of the process or page. */
export function now(): number {
  return readClock() - clockAtStart
}

/** That start, in milliseconds since 1970. */
export const epoch: number = performance.timeOrigin

/** In the next turn of the event loop. */
export function soon(work: () => void): void {
  if (immediate) immediate(work)
  else timeout(work)
}

/** The same, or sooner in a worker: it may take its last messages and be terminated within one turn. */
export function whileAlive(work: () => void): void {
  if (workerTick) workerTick(work)
  else soon(work)
}

/** Never keeps the process alive. */
export function later(work: () => void, milliseconds: number): void {
  timeout(work, milliseconds).unref?.()
}

const is =
  <T>(type: abstract new (...args: never[]) => T) =>
  (value: unknown): value is T =>
    value instanceof type

const portableTypes = {
  isProxy: (_value: unknown): boolean => false,
  isModuleNamespaceObject: (_value: unknown): boolean => false,
  isBoxedPrimitive: (value: unknown): boolean =>
    [String, Number, Boolean].some((box) => value instanceof box),
  isTypedArray: (value: unknown): boolean => ArrayBuffer.isView(value) && !(value instanceof DataView),
  isAnyArrayBuffer: is<ArrayBufferLike>(ArrayBuffer),
  isDataView: is<DataView>(DataView),
  isDate: is<Date>(Date),
  isMap: is<ReadonlyMap<unknown, unknown>>(Map),
  isSet: is<ReadonlySet<unknown>>(Set),
  isRegExp: is<RegExp>(RegExp),
  isNativeError: is<Error>(Error),
  isPromise: is<Promise<unknown>>(Promise),
}

/** Node's checks hold across realms, and run none of the app's code. */
export const types = (load?.('node:util').types ?? portableTypes) as typeof portableTypes
