/**
 * An array that V8 never decides to make in the old heap, as it may with a literal whose arrays have outlived a
 * collection. From there it would keep its whole request alive, and so would that of every later request.
 */
export function youngList<Item>(...items: Item[]): Item[] {
  return items
}
