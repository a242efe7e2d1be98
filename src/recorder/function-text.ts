import { hideSecretsInCode } from '../trace/secrets.ts'
import { LIMITS } from './limits.ts'

const MAX_REMEMBERED = 10_000

/** The closures of one piece of code share its redacted text, which is costly to make and to keep. */
const redacted = new Map<string, string>()

/** A function's code as it may leave the app: with no secrets, or empty if it is too long. */
export function functionText(fn: object): string {
  const text = Function.prototype.toString.call(fn)
  if (text.length > LIMITS.sourceLength) return ''
  const safe = redacted.get(text) ?? hideSecretsInCode(text)
  if (redacted.size === MAX_REMEMBERED) redacted.clear()
  redacted.set(text, safe)
  return safe
}
