// Writes spans and accesses straight to JSON, at a fraction of the cost of building objects for `JSON.stringify`.
import type { JsonWriter } from './json-writer.ts'
import type { LiveAccess } from './live-access.ts'
import { LiveSpan, type Placed } from './live-span.ts'

/** The spans below `node` in route order, after `written` others. Each live one is told its index. */
export function writeSpans(json: JsonWriter, node: Placed, written = 0): number {
  const parent = written - 1
  let count = written
  for (const child of (node instanceof LiveSpan && node.layout?.()) || node.children) {
    if (!child.step) continue
    json.raw(count ? ',{"step":' : '{"step":').count(child.step.id)
    writeId(json, ',"parent":', parent < 0 ? undefined : parent)
    json.raw(',"outcome":"').raw(child.outcome).raw('"')
    writeTime(json, ',"start":', child.start)
    writeTime(json, ',"end":', child.end)
    if (child instanceof LiveSpan) {
      child.index = count
      writeTime(json, ',"resumed":', child.resumed)
      writeTime(json, ',"exited":', child.exited)
      if (child.unawaited || child.error)
        writeFields(json, { unawaited: child.unawaited, error: child.error })
    }
    count = writeSpans(json.raw('}'), child, count + 1)
  }
  return count
}

/** After `writeSpans`. */
export function writeAccesses(json: JsonWriter, accesses: readonly LiveAccess[]): void {
  let opening = '{"op":"'
  for (const { op, key, holder, span, phase, site, at, value, ref, rare } of accesses) {
    json.raw(opening).raw(op).raw('","key":').count(key)
    opening = ',{"op":"'
    writeTime(json, ',"at":', at)
    writeId(json, ',"span":', span.index)
    writeId(json, ',"site":', site.id)
    writeId(json, ',"holder":', holder)
    writeId(json, ',"ref":', ref)
    if (phase) json.raw(',"phase":"').raw(phase).raw('"')
    if (value !== undefined) json.raw(',"value":').raw(JSON.stringify(value))
    if (rare) writeFields(json, rare)
    json.raw('}')
  }
}

function writeId(json: JsonWriter, name: string, id: number | undefined): void {
  if (id !== undefined) json.raw(name).count(id)
}

/** The format has milliseconds, and an exponent is far quicker to write than a fraction. */
function writeTime(json: JsonWriter, name: string, microseconds: number | undefined): void {
  if (microseconds !== undefined) json.raw(name).count(microseconds).raw('e-3')
}

function writeFields(json: JsonWriter, object: object): void {
  const fields = JSON.stringify(object).slice(1, -1)
  if (fields) json.raw(',').raw(fields)
}
