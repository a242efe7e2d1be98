import { isDeferred } from '../../maps/deferred.ts'
import type { Layer } from '../../maps/layer.ts'
import { type MapKey, nameOf, traitsOf } from '../../maps/map-key.ts'
import type { MapAccess, MapOperation } from '../../maps/observer.ts'
import { hiddenField } from '../../recorder/hidden-field.ts'
import { type AccessDetail, Holder } from '../../recorder/holder.ts'
import type { Scope } from '../../recorder/live-span.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'

const CARRIER = 'TypeMap'
const OUTBOUND_CARRIER = 'responseExtensions'

/** Adds what happens to typed maps to whichever request or job is running. */
export class MapRecording {
  readonly #recorder: Recorder
  readonly #origins = new WeakMap<object, number | undefined>()
  readonly #holders = hiddenField<Holder, Layer>()
  readonly #looseTraces = new WeakMap<Layer, LiveTrace>()

  constructor(recorder: Recorder) {
    this.#recorder = recorder
  }

  noteOrigin(identity: object): void {
    this.#origins.set(identity, this.#recorder.sites.ofCaller())
  }

  /** Makes the map a carrier of its own kind, so that a read from the wrong one of the two is plain to see. */
  noteOutbound(layer: Layer): void {
    this.#holderOf(layer, OUTBOUND_CARRIER)
  }

  record([layer, op, key, value, required, expected]: MapAccess): void {
    // What a fork inherits is read where it was written, which links the reader to the writer.
    const source = (op === 'get' && layer.owner(key)) || layer
    const scope = this.#holderOf(source).scope() ?? this.#looseTraceOf(source).root.inbound
    const detail: AccessDetail = {
      // A default or a stored `undefined` satisfies a required read, and must not look like its failure.
      required: (required && (op === 'miss' || expected !== undefined)) || undefined,
      expected,
      scope,
      // What is stored at start-up is there for every request.
      isSeed: scope.span.trace === this.#looseTraces.get(source),
    }
    const shown = op === 'miss' ? undefined : withoutDecoding(value)
    // An extractor's code is ours, and after an await there may be no caller left on the stack.
    const isPlaced = scope.span.step?.kind !== 'extractor' && this.#add(source, op, key, shown, detail)
    if (!isPlaced) this.#add(source, op, key, shown, { ...detail, ...atMount(scope) })
  }

  /** A required read that the pipeline made for a step. */
  recordDemand(layer: Layer, key: MapKey, scope: Scope): void {
    this.#add(layer, 'miss', key, undefined, { required: true, ...atMount(scope) })
  }

  /** False when the call stack showed only Node's own code. */
  #add(layer: Layer, op: MapOperation, key: MapKey, value: unknown, detail: AccessDetail): boolean {
    const holder = this.#holderOf(layer)
    const identity = traitsOf(key)?.family ?? key
    const liveKey = holder.carrier.argument(identity, nameOf(key), {
      origin: this.#origins.get(identity as object),
    })
    return !liveKey || holder.record(op, liveKey, value, detail)
  }

  #holderOf(layer: Layer, carrier: string = CARRIER): Holder {
    const holder = this.#holders.get(layer) ?? new Holder(this.#recorder, this.#recorder.carrier(carrier))
    this.#holders.set(layer, holder)
    return holder
  }

  /** Outside every request, each map has a trace of its own. */
  #looseTraceOf(layer: Layer): LiveTrace {
    const trace = this.#looseTraces.get(layer) ?? this.#recorder.startTrace({ kind: 'loose', name: CARRIER })
    this.#looseTraces.set(layer, trace)
    trace.finish('done')
    return trace
  }
}

function atMount(scope: Scope): AccessDetail {
  return { scope, site: { id: scope.span.step?.mount } }
}

/** Decoding runs the app's code, so an entry that has not been read is shown as its JSON. */
function withoutDecoding(stored: unknown): unknown {
  if (!isDeferred(stored)) return stored
  return stored['~made'] ? stored() : stored['~source']
}
