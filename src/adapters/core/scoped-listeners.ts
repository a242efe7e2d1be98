import type { EventEmitter } from 'node:events'
import { INSPECT } from '../../recorder/discreet.ts'
import { attempt } from '../../recorder/guard.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { scopeIn } from '../../recorder/scopes.ts'
import { watcherOf } from './watched-object.ts'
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
 * as part of whichever step set off the event. `afterEmit` hears `finish` and `close` without
 * counting as a listener.
 */
export function scopedListeners(
  recorder: Recorder,
  base: object,
  afterEmit?: (emitter: object, event: unknown) => void,
): object {
  const inherited = base as Record<Adder | Remover | 'emit', Listener>

  const adder = (name: Adder) =>
    function (this: EventEmitter, event: unknown, listener: Listener): unknown {
      return inherited[name].call(this, event, scoped(recorder, this, event, listener))
    }

  // `once` removes its own wrapper, which ours hides from Node.
  const remover = (name: Remover) =>
    function (this: EventEmitter, event: string, listener: Listener): unknown {
      const added =
        listener?.listener && this.rawListeners(event).findLast((raw) => originals.get(raw) === listener)
      return inherited[name].call(this, event, added || listener)
    }

  function emit(this: EventEmitter, ...args: unknown[]): unknown {
    try {
      return inherited.emit.apply(this, args)
    } finally {
      if (isOutboundEvent(args[0])) attempt(() => afterEmit?.(this, args[0]))
    }
  }

  return {
    on: adder('on'),
    addListener: adder('addListener'),
    prependListener: adder('prependListener'),
    off: remover('off'),
    removeListener: remover('removeListener'),
    ...(afterEmit && { emit }),
  }
}

/** OpenTelemetry gives each request and response emitter methods of its own, which pass the prototype's by. */
export function scopeOwnListeners(recorder: Recorder, emitter: object): void {
  if (!Object.hasOwn(emitter, 'on')) return
  const own = (names: readonly string[]): string[] => names.filter((name) => Object.hasOwn(emitter, name))
  // It wraps our wrapper in turn, so Node can no longer look through to the listener.
  const added: { event: unknown; listener: Listener; wrapper: Listener }[] = []

  wrapMethods<object, [unknown, Listener]>(emitter, own(ADDERS), (_self, args, proceed) => {
    const [event, listener] = args
    args[1] = scoped(recorder, emitter, event, listener)
    if (args[1] !== listener) added.push({ event, listener, wrapper: args[1] })
    return proceed()
  })
  wrapMethods<object, [unknown, Listener]>(emitter, own(REMOVERS), (_self, args, proceed) => {
    const index = added.findLastIndex(({ event, listener }) => event === args[0] && listener === args[1])
    for (const { wrapper } of index < 0 ? [] : added.splice(index, 1)) args[1] = wrapper
    return proceed()
  })
}

function scoped(recorder: Recorder, emitter: object, event: unknown, listener: Listener): Listener {
  const isOutbound = isOutboundEvent(event)
  if (typeof listener !== 'function' || !(isOutbound || isInboundEvent(event))) return listener
  const trace = watcherOf(emitter)?.holder.home
  if (trace === undefined) return listener
  const { span } = scopeIn(trace)
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    // A step that still has the request is on its way in, whatever it waits for.
    return recorder.run(isOutbound && span.outcome !== 'open' ? span.outbound : span, listener, this, args)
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
