import { hook, type MapAccess } from '../../maps/observer.ts'
import { attempt } from '../../recorder/guard.ts'
import { Holder } from '../../recorder/holder.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'

/** Records every `TypeMap` in the process, as part of whichever request is running. */
export function observeMaps(recorder: Recorder): void {
  const carrier = recorder.carrier('TypeMap')
  const origins = new WeakMap<object, number | undefined>()
  const holders = new WeakMap<object, Holder>()
  const looseTraces = new WeakMap<object, LiveTrace>()

  /** Outside every request, each map has a trace of its own. */
  function looseTraceOf(map: object): LiveTrace {
    const trace = looseTraces.get(map) ?? recorder.startTrace({ kind: 'loose', name: carrier.name })
    looseTraces.set(map, trace)
    trace.finish('done')
    return trace
  }

  function record({ map, op, identity, name, value, required, expected }: MapAccess): void {
    const key = carrier.argument(identity, name, origins.get(identity as object))
    if (!key) return
    const holder = holders.get(map) ?? new Holder(recorder, carrier)
    holders.set(map, holder)
    const scope = recorder.scope() ?? looseTraceOf(map).root.inbound
    // What is stored at start-up is there for every request.
    const isSeed = scope.span.trace === looseTraces.get(map)
    holder.record(op, key, value, { required: required || undefined, expected, scope, isSeed })
  }

  hook.observer = {
    keyCreated: (identity) => attempt(() => origins.set(identity, recorder.sites.ofCaller())),
    accessed: (access) => attempt(() => record(access)),
  }
}
