import type { Site } from './model.ts'
import { hideSecretsInCode } from './secrets.ts'

const REACH = 2
const MAX_LINE_LENGTH = 200

/** The few lines around one, cut to length and with their secrets blanked out. */
export function frameOf(lines: readonly string[], line: number): Site['frame'] {
  if (line > lines.length) return undefined
  const firstLine = Math.max(1, line - REACH)
  const safe = (text: string): string =>
    hideSecretsInCode(text.slice(0, MAX_LINE_LENGTH * 10))
      .slice(0, MAX_LINE_LENGTH)
      .trimEnd()
  return { firstLine, lines: lines.slice(firstLine - 1, line + REACH).map(safe) }
}
