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

/** Whatever the spelling: `apiKey`, `API_KEY`, `x-api-key`. */
export function isSecretName(name: string): boolean {
  const letters = name.toLowerCase().replace(/[^a-z]/g, '')
  return SECRET_WORDS.test(letters) || SHORT_SECRET_NAMES.test(letters)
}

/** Blanks out the parts of a URL, a message or a line of code that look like secrets or are named so. */
export function hideSecrets(text: string): string {
  let safe = text
  for (const look of SECRET_LOOKS) safe = safe.replace(look, HIDDEN)
  for (const pair of NAMED_VALUES) {
    safe = safe.replace(pair, (whole: string, name: string, separator: string) =>
      isSecretName(name) ? name + separator + HIDDEN : whole,
    )
  }
  return safe
}
