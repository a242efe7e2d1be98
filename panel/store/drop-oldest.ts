/** Trims a map or a set in place, and returns it. */
export function dropOldest<Held extends Map<string, unknown> | Set<string>>(held: Held, limit: number): Held {
  for (const key of held.keys()) {
    if (held.size <= limit) break
    held.delete(key)
  }
  return held
}
