import type { Located } from './mounted-expression.ts'
import type { Position, SourceFile, SourceFiles } from './source-file.ts'
import { ancestors, isFunction, nodeAt } from './syntax.ts'

/** Where the project has the one function with this text. It is for those that a loader has mounted. */
export function searchFunction(text: string, files: SourceFiles): Located | undefined {
  const places = files
    .holding(text)
    .flatMap((file) => file.positionsOf(text).map((at) => file.original(at) ?? at))
  const [place, rival] = new Map(places.map((at) => [`${at.file}:${at.line}`, at])).values()
  const file = place && !rival ? files.open(place.file) : undefined
  return place && file && functionAt(file, place)
}

function functionAt(file: SourceFile, position: Position): Located | undefined {
  const node = file.program && ancestors(nodeAt(file.program, file.offsetOf(position))).find(isFunction)
  return node?.loc?.start.line === position.line ? { node, file } : undefined
}
