import type { ReactElement } from 'react'
import type { ValueNode } from './value-tree.ts'

export function ValueTree({ nodes, more }: { nodes: ValueNode[]; more?: number }): ReactElement {
  return (
    <ul className="value-tree">
      {nodes.map((node, position) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a map's keys may print alike, and a tree never reorders
        <li key={position} data-change={node.change}>
          <Branch node={node} />
        </li>
      ))}
      {more ? <li className="muted">… {more} more</li> : null}
    </ul>
  )
}

function Branch({ node }: { node: ValueNode }): ReactElement {
  if (node.children.length === 0 && !node.more) return <Label node={node} />
  return (
    <details open={node.name === undefined || node.change === 'inside'}>
      <summary>
        <Label node={node} />
      </summary>
      <ValueTree nodes={node.children} more={node.more} />
    </details>
  )
}

function Label({ node: { name, text, type, change } }: { node: ValueNode }): ReactElement {
  const label = (
    <>
      {name !== undefined && `${name}: `}
      <span data-type={type}>{text}</span>
    </>
  )
  if (change === 'added') return <ins>+ {label}</ins>
  if (change === 'removed') return <del>− {label}</del>
  return label
}
