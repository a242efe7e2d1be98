// Writes spans and accesses straight to JSON, at a fraction of the cost of building objects for `JSON.stringify`.
import type { Access, Span } from '../trace/model.ts'
import { type JsonWriter, type Piece, piece } from './json-writer.ts'
import type { LiveAccess } from './live-access.ts'
import { LiveSpan, type Placed } from './live-span.ts'

const pieces = <Name extends string>(
  names: readonly Name[],
  text: (name: Name) => string,
): Record<Name, Piece> =>
  Object.fromEntries(names.map((name) => [name, piece(text(name))])) as Record<Name, Piece>

const FIELD = pieces(
  ['parent', 'start', 'end', 'resumed', 'exited', 'at', 'span', 'site', 'holder', 'ref', 'value'],
  (name) => `,"${name}":`,
)
const SPAN = pieces<Span['outcome']>(
  ['next', 'answer', 'error', 'open', 'skipped', 'unreached'],
  (outcome) => `{"outcome":"${outcome}","step":`,
)
const ACCESS = pieces<Access['op']>(
  ['insert', 'overwrite', 'change', 'get', 'miss', 'default', 'remove'],
  (op) => `{"op":"${op}","key":`,
)
const [COMMA, END, THOUSANDTHS] = [piece(','), piece('}'), piece('e-3')]

/** The spans below `node` in route order, after `written` others. Each live one is told its index. */
export function writeSpans(json: JsonWriter, node: Placed, written = 0): number {
  const parent = written - 1
  let count = written
  for (const child of (node instanceof LiveSpan && node.layout?.()) || node.children) {
    if (!child.step) continue
    if (count > 0) json.piece(COMMA)
    json.piece(SPAN[child.outcome]).count(child.step.id)
    writeId(json, FIELD.parent, parent < 0 ? undefined : parent)
    writeTime(json, FIELD.start, child.start)
    writeTime(json, FIELD.end, child.end)
    if (child instanceof LiveSpan) {
      child.index = count
      writeTime(json, FIELD.resumed, child.resumed)
      writeTime(json, FIELD.exited, child.exited)
      if (child.unawaited || child.error)
        writeFields(json, { unawaited: child.unawaited, error: child.error })
    }
    count = writeSpans(json.piece(END), child, count + 1)
  }
  return count
}

/** After `writeSpans`. */
export function writeAccesses(json: JsonWriter, accesses: readonly LiveAccess[]): void {
  const start = json.length
  for (const { op, key, holder, span, phase, site, at, value, ref, rare } of accesses) {
    if (json.length > start) json.piece(COMMA)
    json.piece(ACCESS[op]).count(key)
    writeTime(json, FIELD.at, at)
    writeId(json, FIELD.span, span.index)
    writeId(json, FIELD.site, site.id)
    writeId(json, FIELD.holder, holder)
    writeId(json, FIELD.ref, ref)
    if (phase) json.raw(',"phase":"').raw(phase).raw('"')
    if (value !== undefined) json.piece(FIELD.value).raw(JSON.stringify(value))
    if (rare) writeFields(json, rare)
    json.piece(END)
  }
}

function writeId(json: JsonWriter, name: Piece, id: number | undefined): void {
  if (id !== undefined) json.piece(name).count(id)
}

/** The format has milliseconds, and an exponent is far quicker to write than a fraction. */
function writeTime(json: JsonWriter, name: Piece, microseconds: number | undefined): void {
  if (microseconds !== undefined) json.piece(name).count(microseconds).piece(THOUSANDTHS)
}

function writeFields(json: JsonWriter, object: object): void {
  const fields = JSON.stringify(object).slice(1, -1)
  if (fields) json.raw(',').raw(fields)
}
