import type { RecorderSettings } from './settings.ts'

const SECRET_WORDS =
  /passw|passphrase|passcode|secret|token|apikey|accesskey|privatekey|authorization|cookie|sessionid|sessid|credential|[cx]srf|jwt|bearer|signature|cardnumber/
const SHORT_SECRET_NAMES = /^(pass|pwd|pin|otp|sid|sig|cvv|cvc|ssn)$/

const SECRET_LOOKS = [
  /\beyJ[\w-]{4,}\.[\w-]{4,}\.[\w-]*/g,
  /(?<=\b(?:Bearer|Basic) )[\w.~+/=-]{8,}/g,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[\s\S]*/g,
  /(?<=:\/\/[^\s/:@]{0,64}:)[^\s/@]+(?=@)/g,
]

/** `name=value` in a query or form, and `name: "value"` in JSON or code. */
const NAMED_VALUES = [
  /(?<![\w.%[\]-])([\w.%[\]-]{1,64})(=)([^\s&;#'"`=>][^\s&;#'"`]*)/g,
  /(?<![\w-])([\w-]{1,64})(["']?\s{0,4}[:=]\s{0,4}["'])([^"']+)/g,
]

export const HIDDEN = '[redacted]'

let listedNames: readonly (string | RegExp)[] = []
let looks: readonly RegExp[] = SECRET_LOOKS

/** Adds the user's rules to the built-in ones, for this whole thread. */
export function adoptSecretRules({ secretNames, secretLooks }: RecorderSettings): void {
  const stateless = (flags: string): string => flags.replace(/[gy]/g, '')
  listedNames = secretNames.map((name) =>
    typeof name === 'string' ? folded(name) : new RegExp(name.source, stateless(name.flags)),
  )
  looks = [
    ...secretLooks.map(({ source, flags }) => new RegExp(source, `${stateless(flags)}g`)),
    ...SECRET_LOOKS,
  ]
}

/** Whether the user's rules cover a name, or its last part, as in `user[email]`. */
export function isListedName(name: string): boolean {
  if (listedNames.length === 0) return false
  const lastPart = name.split(/[.[\]]|%5[BD]/i).findLast(Boolean) ?? name
  return [name, lastPart].some((text) =>
    listedNames.some((listed) => (typeof listed === 'string' ? listed === folded(text) : listed.test(text))),
  )
}

function folded(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '')
}

/** Whatever the spelling: `apiKey`, `API_KEY`, `x-api-key`. */
export function isSecretName(name: string): boolean {
  const letters = name.toLowerCase().replace(/[^a-z]/g, '')
  return SECRET_WORDS.test(letters) || SHORT_SECRET_NAMES.test(letters) || isListedName(name)
}

/** Blanks out the parts of a URL, a message or a line of code that look like secrets or are named so. */
export function hideSecrets(text: string): string {
  let safe = text
  for (const look of looks) safe = safe.replace(look, HIDDEN)
  for (const pair of NAMED_VALUES) {
    safe = safe.replace(pair, (whole: string, name: string, separator: string) =>
      isSecretName(name) ? name + separator + HIDDEN : whole,
    )
  }
  return safe
}
