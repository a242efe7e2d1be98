import { type MapKey, nameOf } from './map-key.ts'

const MAX_LISTED = 20

/** Thrown by a required read that finds nothing. It names what is present, and any look-alike. */
export class MissingKeyError extends Error {
  override readonly name = 'MissingKeyError'
  readonly key: MapKey

  constructor(key: MapKey, present: Iterable<MapKey>) {
    const name = nameOf(key)
    const names = Array.from(present, nameOf)
    super(`No value for ${name}. Present: ${listNames(names) || 'nothing'}.${lookAlikeHint(name, names)}`)
    this.key = key
  }
}

export function listNames(names: readonly string[]): string {
  const more = names.length - MAX_LISTED
  return names.slice(0, MAX_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '')
}

export function lookAlikeHint(name: string, names: readonly string[]): string {
  if (names.includes(name)) {
    return ` A different key is also named ${name}: is it defined twice, or its module loaded twice?`
  }
  const alike = names.find((other) => looksAlike(name.toLowerCase(), other.toLowerCase()))
  return alike ? ` Did you mean ${alike}?` : ''
}

/** True when the names differ only in one short stretch: a typo, a separator or a suffix such as `Id`. */
function looksAlike(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length)
  let head = 0
  while (head < shorter && a[head] === b[head]) head++
  let shared = head
  while (shared < shorter && a.at(head - shared - 1) === b.at(head - shared - 1)) shared++
  const differing = Math.max(a.length, b.length) - shared
  return differing <= Math.min(2, shared)
}
