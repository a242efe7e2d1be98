import type { ReactElement } from 'react'
import type { Catalog } from '../../src/trace/catalog.ts'
import { SourceLine } from '../common/SourceLine.tsx'
import type { Flow } from '../flow/flow.ts'
import { foundNothing, isWrite, type Touch } from '../flow/touches.ts'
import { describeTouch } from '../flow/wording.ts'
import { remarksOn } from './remarks.ts'
import { TouchList } from './TouchList.tsx'
import { ValueTree } from './ValueTree.tsx'
import { diffTrees, valueTree } from './value-tree.ts'
import './inspector.css'

interface InspectorProps {
  flow: Flow
  catalog: Catalog
  touch: Touch | undefined
  onSelect(touch: Touch): void
}

export function Inspector({ flow, catalog, touch, onSelect }: InspectorProps): ReactElement {
  const lane = flow.lanes.find(({ slot }) => slot === touch?.slot)
  if (!touch || !lane) {
    return (
      <aside className="inspector" aria-label="Inspector">
        <p className="muted">The app’s own code touched no value in this request.</p>
      </aside>
    )
  }

  const { site, value, replaced, life } = touch
  const caller = catalog.site(site?.caller)
  const origin = catalog.site(lane.key?.origin)
  const readers = (life?.touches ?? []).filter(({ access }) => access.op === 'get')

  return (
    <aside className="inspector" aria-label="Inspector">
      <header>
        <h2>{lane.label}</h2>
        <p>{describeTouch(touch)}</p>
      </header>
      {site && <SourceLine site={site} />}
      {caller && <SourceLine site={caller} prefix="called from" />}
      {origin && <SourceLine site={origin} prefix="key created at" />}
      {value !== undefined && (
        <section key={touch.index} aria-label="Value">
          <ValueTree nodes={replaced === undefined ? [valueTree(value)] : diffTrees(replaced, value)} />
        </section>
      )}
      {remarksOn(touch, lane, catalog).map((remark) => (
        <p key={remark}>{remark}</p>
      ))}
      <TouchList title="Written by" touches={lane.touches.filter(isWrite)} onSelect={onSelect} />
      <TouchList title="Read by" touches={readers} onSelect={onSelect} />
      <TouchList title="Missed by" touches={lane.touches.filter(foundNothing)} onSelect={onSelect} />
      <TouchList
        title="Removed by"
        touches={lane.touches.filter(({ access }) => access.op === 'remove')}
        onSelect={onSelect}
      />
    </aside>
  )
}
