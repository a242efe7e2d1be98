/** Keeps the first of the items that share an identity, in their order. */
export function uniqueBy<Item>(items: readonly Item[], identify: (item: Item) => unknown): Item[] {
  const firsts = new Map<unknown, Item>()
  for (const item of items) {
    const identity = identify(item)
    if (!firsts.has(identity)) firsts.set(identity, item)
  }
  return [...firsts.values()]
}
