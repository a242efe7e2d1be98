// The recorder's own proxies and stand-ins, which it may look through.
import { hiddenField } from './hidden-field.ts'

const MAX_UNMARKED = 32

const targets = hiddenField<object>()

/** Each proxy is followed by its target. */
let unmarked: unknown[] = []

export function markTransparent(standIn: object, target: object): void {
  targets.add(standIn, target)
}

/**
 * The same for a proxy that lasts one request. V8 gives a proxy a field by a long way, which costs far less when it
 * is taken for several in a row.
 */
export function markTransparentSoon(proxy: object, target: object): void {
  if (unmarked.push(proxy, target) >= MAX_UNMARKED * 2) markWaiting()
}

/** Until this is called, the waiting proxies keep their requests alive. */
export function markWaiting(): void {
  const waiting = unmarked as object[]
  unmarked = []
  for (let index = 0; index < waiting.length; index += 2)
    markTransparent(waiting[index] as object, waiting[index + 1] as object)
}

export function lookThrough<T>(value: T): T {
  for (let index = 0; index < unmarked.length; index += 2)
    if (unmarked[index] === value) return unmarked[index + 1] as T
  const target = targets.get(value) as T | undefined
  return target === undefined ? value : target
}
