import type { ReactElement } from 'react'
import type { Finding } from '../../src/trace/finding.ts'
import { Icon } from '../common/Icon.tsx'
import { SourceLine } from '../common/SourceLine.tsx'

interface FindingCardProps {
  finding: Finding
  startsOpen: boolean
  onSelect(): void
}

export function FindingCard({ finding, startsOpen, onSelect }: FindingCardProps): ReactElement {
  const { severity, kind, message, fix, sites } = finding
  const [lineToChange] = sites
  return (
    <details className="finding" data-severity={severity} open={startsOpen}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: a summary is a native button */}
      <summary onClick={onSelect}>
        <Icon name={severity} label={severity} />
        <span>
          <strong className="finding-kind">{kind}</strong> {message}
        </span>
      </summary>
      <div className="finding-fix">
        <p>
          <strong>Fix:</strong> {fix}
        </p>
        {lineToChange && <SourceLine site={lineToChange} />}
      </div>
    </details>
  )
}
