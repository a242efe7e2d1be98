import {
  type Fields,
  hasFields,
  type List,
  type Snapshot,
  sameSnapshot,
  typeName,
} from '../../src/trace/snapshot.ts'

export interface ValueNode {
  /** Absent at the root. */
  name?: string
  text: string
  type: string
  /** `inside` means that the difference is further down. */
  change?: 'added' | 'removed' | 'inside'
  children: ValueNode[]
  /** How many children the snapshot left out. */
  more?: number
}

export function valueTree(value: Snapshot, name?: string): ValueNode {
  const children = entriesOf(value).map(([childName, child]) => valueTree(child, childName))
  return {
    name,
    text: summarise(value),
    type: typeName(value),
    children,
    more: isContainer(value) ? value.more : undefined,
  }
}

/** One tree where the two can be compared field by field, else the old one and the new one. */
export function diffTrees(
  before: Snapshot | undefined,
  after: Snapshot | undefined,
  name?: string,
): ValueNode[] {
  if (after !== undefined && sameSnapshot(before, after)) return [valueTree(after, name)]

  if (isContainer(before) && isContainer(after) && typeName(before) === typeName(after)) {
    const [old, current] = [new Map(entriesOf(before)), new Map(entriesOf(after))]
    const names = new Set([...old.keys(), ...current.keys()])
    const children = [...names].flatMap((child) => diffTrees(old.get(child), current.get(child), child))
    return [{ ...valueTree(after, name), change: 'inside', children }]
  }

  const nodes: ValueNode[] = []
  if (before !== undefined) nodes.push({ ...valueTree(before, name), change: 'removed' })
  if (after !== undefined) nodes.push({ ...valueTree(after, name), change: 'added' })
  return nodes
}

function isContainer(value: Snapshot | undefined): value is List | Fields {
  return typeof value === 'object' && value !== null && ('items' in value || 'fields' in value)
}

function entriesOf(value: Snapshot): [name: string, value: Snapshot][] {
  if (!isContainer(value)) return []
  return hasFields(value) ? value.fields : value.items.map((item, index) => [String(index), item])
}

function summarise(value: Snapshot): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  if (!isContainer(value)) return value.type === 'redacted' ? `‹redacted ${value.of}›` : value.text

  const size = entriesOf(value).length + (value.more ?? 0)
  if (value.type === 'object')
    return `${(hasFields(value) && value.className) || 'Object'}${size === 0 ? ' {}' : ''}`
  return `${{ array: 'Array', set: 'Set', map: 'Map' }[value.type]}(${size})`
}
