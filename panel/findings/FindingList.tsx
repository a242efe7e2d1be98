import type { ReactElement } from 'react'
import { uniqueBy } from '../common/unique-by.ts'
import type { Fault } from '../store/recording.ts'
import { FindingCard } from './FindingCard.tsx'
import './findings.css'

interface FindingListProps {
  faults: readonly Fault[]
  onSelect(access: number): void
}

/** The findings of one request, each once however often it shows there. */
export function FindingList({ faults, onSelect }: FindingListProps): ReactElement | null {
  const firsts = uniqueBy(faults, ({ finding }) => finding.id)
  if (firsts.length === 0) return null
  return (
    <ul className="findings" aria-label="Findings">
      {firsts.map(({ finding, access }, rank) => (
        <li key={finding.id}>
          <FindingCard
            finding={finding}
            startsOpen={rank === 0 && finding.severity !== 'info'}
            onSelect={() => onSelect(access)}
          />
        </li>
      ))}
    </ul>
  )
}
