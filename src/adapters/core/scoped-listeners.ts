import type { EventEmitter } from 'node:events'
import { INSPECT } from '../../recorder/discreet.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import type { LiveSpan, Scope } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import { outOfLine } from '../../recorder/out-of-line.ts'
import { applyIn, scopeIn } from '../../recorder/scopes.ts'
import { traceOfWatched } from './watched-object.ts'
import { wrapMethods } from './wrap.ts'

type Listener = ((...args: unknown[]) => unknown) & { listener?: unknown }
type Adder = (typeof ADDERS)[number]
type Remover = (typeof REMOVERS)[number]

const ADDERS = ['on', 'addListener', 'prependListener'] as const
const REMOVERS = ['off', 'removeListener'] as const
const isInboundEvent = (event: unknown): boolean => event === 'data' || event === 'end'
const isOutboundEvent = (event: unknown): boolean => event === 'finish' || event === 'close'

const originals = hiddenField<unknown>()

/**
 * Emitter methods under which a listener runs as part of the step that added it. Left alone, it would run
 * as part of whichever step set off the event. `afterEnding` hears `finish` and `close` without counting as a
 * listener, and must not throw.
 */
export function scopedListeners(
  base: object,
  afterEnding?: (trace: LiveTrace, emitter: object, event: unknown) => void,
): object {
  const inherited = base as Record<Adder | Remover | 'emit' | 'rawListeners', Listener>

  const adder = (name: Adder) =>
    function (this: EventEmitter, event: unknown, listener: Listener): unknown {
      return inherited[name].call(this, event, scoped(this, event, listener))
    }

  const registered = (emitter: EventEmitter, event: string): Listener[] =>
    inherited.rawListeners.call(emitter, event) as Listener[]

  const wrapperOf = (emitter: EventEmitter, event: string, listener: Listener): Listener =>
    registered(emitter, event).findLast((raw) => originals.get(raw) === listener) ?? listener

  function rawListeners(this: EventEmitter, event: string): unknown[] {
    return registered(this, event).map((raw) =>
      Reflect.get(raw, INSPECT) === showOriginal ? showOriginal.call(raw) : raw,
    )
  }

  // `once` removes its own wrapper, which ours hides from Node.
  const remover = (name: Remover) =>
    function (this: EventEmitter, event: string, listener: Listener): unknown {
      const isOnce = typeof listener === 'function' && listener.listener !== undefined
      return inherited[name].call(this, event, isOnce ? wrapperOf(this, event, listener) : listener)
    }

  const emitEnding = outOfLine((emitter: EventEmitter, args: unknown[]): unknown => {
    const trace = traceOfWatched(emitter)
    if (trace === undefined) return inherited.emit.apply(emitter, args)
    try {
      return applyIn(outboundOf(trace.root), inherited.emit, emitter, args)
    } finally {
      afterEnding?.(trace, emitter, args[0])
    }
  })

  function emit(this: EventEmitter, ...args: unknown[]): unknown {
    return isOutboundEvent(args[0]) ? emitEnding(this, args, undefined) : inherited.emit.apply(this, args)
  }

  return {
    on: adder('on'),
    addListener: adder('addListener'),
    prependListener: adder('prependListener'),
    off: remover('off'),
    removeListener: remover('removeListener'),
    rawListeners,
    ...(afterEnding && { emit }),
  }
}

/** OpenTelemetry gives each request and response emitter methods of its own, which pass the prototype's by. */
export function scopeOwnListeners(emitter: object): void {
  if (Object.hasOwn(emitter, 'on')) wrapOwnListeners(emitter)
}

function wrapOwnListeners(emitter: object): void {
  const own = (names: readonly string[]): string[] => names.filter((name) => Object.hasOwn(emitter, name))
  // It wraps our wrapper in turn, so Node can no longer look through to the listener.
  const added: { event: unknown; listener: Listener; wrapper: Listener }[] = []

  wrapMethods<object, [unknown, Listener]>(emitter, own(ADDERS), (_self, args, proceed) => {
    const [event, listener] = args
    args[1] = scoped(emitter, event, listener)
    if (args[1] !== listener) added.push({ event, listener, wrapper: args[1] })
    return proceed()
  })
  wrapMethods<object, [unknown, Listener]>(emitter, own(REMOVERS), (_self, args, proceed) => {
    const index = added.findLastIndex(({ event, listener }) => event === args[0] && listener === args[1])
    for (const { wrapper } of index < 0 ? [] : added.splice(index, 1)) args[1] = wrapper
    return proceed()
  })
}

const scoped = outOfLine((emitter: object, event: unknown, listener: Listener): Listener => {
  const isOutbound = isOutboundEvent(event)
  if (typeof listener !== 'function' || !(isOutbound || isInboundEvent(event))) return listener
  const trace = traceOfWatched(emitter)
  if (trace === undefined) return listener
  const { span } = scopeIn(trace)
  // What Node and the framework add outside every step, which is most.
  return span === trace.root ? listener : boundTo(span, isOutbound, listener)
})

/** A step that still has the request is on its way in, whatever it waits for. */
function outboundOf(span: LiveSpan): Scope {
  return span.outcome === 'open' ? span.inbound : span.outbound
}

function boundTo(span: LiveSpan, isOutbound: boolean, listener: Listener): Listener {
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    span.trace.elapsed()
    return applyIn(isOutbound ? outboundOf(span) : span.inbound, listener, this, args)
  }
  // Node looks through this property in `listeners` and `removeListener`.
  wrapper.listener = listener.listener ?? listener
  wrapper[INSPECT] = showOriginal
  if (wrapper.listener !== listener) originals.add(wrapper, listener)
  return wrapper
}

function showOriginal(this: Listener): unknown {
  return originals.get(this) ?? this.listener
}
