import { hideSecretsInCode } from './code-secrets.ts'
import type { Site } from './model.ts'
import { hideNamedInLiteral } from './secrets.ts'

const REACH = 2
/** How far above its literal a secret's name is looked for. */
const LEAD = 8
const MAX_LINE_LENGTH = 200

/** The few lines around one, cut to length and with their secrets blanked out. */
export function frameOf(lines: readonly string[], line: number): Site['frame'] {
  if (line > lines.length) return undefined
  const firstLine = Math.max(1, line - REACH)
  const start = Math.max(0, firstLine - 1 - LEAD)
  const code = lines.slice(start, line + REACH).map((text) => text.slice(0, MAX_LINE_LENGTH * 10))
  // The lines may start inside a template, whose text is then taken for code.
  const safe = hideSecretsInCode(code.join('\n')).split('\n').map(hideNamedInLiteral)
  return {
    firstLine,
    lines: safe.slice(firstLine - 1 - start).map((text) => text.slice(0, MAX_LINE_LENGTH).trimEnd()),
  }
}
