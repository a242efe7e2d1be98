import type { ReactElement } from 'react'
import type { Finding, FindingSite } from '../../src/trace/finding.ts'
import { Icon } from '../common/Icon.tsx'
import { Place } from '../common/Place.tsx'

const SITE_PREPOSITIONS: Record<FindingSite['at'], string> = {
  access: 'at',
  mount: 'mounted at',
  origin: 'with the key from',
}

interface FindingCardProps {
  finding: Finding
  startsOpen: boolean
  onSelect(): void
}

export function FindingCard({ finding, startsOpen, onSelect }: FindingCardProps): ReactElement {
  const { severity, kind, message, fix, sites } = finding
  return (
    <details className="finding" data-severity={severity} open={startsOpen}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: a summary is a native button */}
      <summary onClick={onSelect}>
        <Icon name={severity} label={severity} />
        <span>
          <strong className="finding-kind">{kind}</strong> {message}
        </span>
      </summary>
      <p className="finding-fix">
        <strong>Fix:</strong> {fix}
      </p>
      <ul className="finding-sites">
        {sites.map((site) => (
          <li key={`${site.role} ${site.at} ${site.step} ${site.file}:${site.line}`}>
            {site.step} {SITE_PREPOSITIONS[site.at]} <Place site={site} />
          </li>
        ))}
      </ul>
    </details>
  )
}
