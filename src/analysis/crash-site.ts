import { type Course, hasValue, isRead, lineAt, type Touch, type Turn } from './course.ts'
import { wantedField } from './culprit.ts'

/** As in `req.user.name` or `c.get('user').name`. */
const PATH = /[\w$]+(?:[?!]?\.[\w$]+|\(['"][\w$-]+['"]\))+/g

/**
 * Under load, a read gets the line on which its step last made it. When the step has then crashed on that very
 * expression in another line, the read was there.
 */
export function relocateCrashedReads(course: Course): void {
  for (const turn of course.turns) if (turn.span.error) relocate(turn, course)
}

function relocate(turn: Turn, { catalog }: Course): void {
  const place = catalog.site(turn.span.error?.sites[0])
  const field = wantedField(turn)
  const read = turn.touches.findLast(({ access }) => !access.phase)
  if (!place || !field || !read?.site || !isRead(read) || hasValue(read)) return
  if (read.site.file === place.file && read.site.line === place.line) return
  const crashed = pathsIn(lineAt(place))
  const isSameExpression = pathsIn(lineAt(read.site)).some((path) => {
    const length = path.indexOf(read.key.name, 1) + 1
    const wanted = [...path.slice(0, length), field]
    return length > 0 && crashed.some((other) => wanted.every((name, index) => other[index] === name))
  })
  if (!isSameExpression) return
  const corrected: Partial<Touch> = {
    access: { ...read.access, site: place.id },
    site: { ...place, use: 'dereferenced' },
  }
  Object.assign(read, corrected)
}

/** Each as its names. */
function pathsIn(line: string): string[][] {
  return (line.match(PATH) ?? []).map((path) => path.match(/[\w$-]+/g) ?? [])
}
