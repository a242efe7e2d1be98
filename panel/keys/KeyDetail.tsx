import type { ReactElement } from 'react'
import { Code } from '../code/Code.tsx'
import { OriginContext, Place } from '../code/Place.tsx'
import { Detail } from '../common/Detail.tsx'
import { formatCount, formatNumber } from '../common/format.ts'
import { Icon } from '../common/Icon.tsx'
import { exactly } from '../common/query.ts'
import type { Use } from '../recording/outline.ts'
import { useLog } from '../store/log.ts'
import { reveal, revealRequests } from '../store/view.ts'
import { dealingsWith, type KeyReport, shapesOf } from './keys.ts'

const MAX_SHAPES = 12

export function KeyDetail({ report }: { report: KeyReport }): ReactElement {
  const { label, distinction, origin, feed, hits, misses, sightings } = report
  const causes = useLog(({ log }) => log.causes).filter(({ finding }) => finding.key === label)
  const shapes = shapesOf(report)
  const term = exactly('key', label)

  return (
    <Detail label="Key">
      <header className="detail-heading">
        <h1>
          <code>{label}</code> {distinction && <span className="muted">{distinction}</span>}{' '}
          <span className="muted">
            {formatCount(hits, 'hit')}, {formatCount(misses, 'miss', 'misses')}
          </span>
        </h1>
        <button type="button" className="button" onClick={() => revealRequests(term)}>
          Show requests
        </button>
        {sightings.some(({ use }) => use.role === 'missed' && !use.isOwn) && (
          <button type="button" className="button" onClick={() => revealRequests(`${term} is:miss`)}>
            Show those that missed it
          </button>
        )}
      </header>
      {causes.map(({ id, finding: { severity, kind, message } }) => (
        <p key={id} className="finding-verdict" data-severity={severity}>
          <button type="button" className="quiet-link" onClick={() => reveal('findings', id)}>
            <Icon name={severity} label={severity} /> <strong className="toned">{kind}</strong> {message}
          </button>
        </p>
      ))}
      <OriginContext value={feed}>{origin && <Code site={origin} caption="Created at" />}</OriginContext>
      <Dealings report={report} title="Writers" columns={{ wrote: 'Writes', emptied: 'Removed or nulled' }} />
      <Dealings report={report} title="Readers" columns={{ hit: 'Hits', missed: 'Misses' }} />
      {shapes.length > 0 && (
        <section aria-label="Shapes seen">
          <h3>Shapes seen</h3>
          <ul>
            {shapes.slice(0, MAX_SHAPES).map((shape) => (
              <li key={shape}>
                <code>{shape}</code>
              </li>
            ))}
          </ul>
          {shapes.length > MAX_SHAPES && <p className="muted">… and others</p>}
        </section>
      )}
    </Detail>
  )
}

interface DealingsProps {
  report: KeyReport
  title: string
  columns: Partial<Record<Use['role'], string>>
}

function Dealings({ report, title, columns }: DealingsProps): ReactElement {
  const roles = Object.keys(columns) as Use['role'][]
  const dealings = dealingsWith(report, ...roles)
  if (dealings.length === 0) return <h3 className="muted">No {title.toLowerCase()}</h3>
  return (
    <table className="table dealings" aria-label={title}>
      <thead>
        <tr>
          <th scope="col">{title}</th>
          <th scope="col">Where</th>
          {roles.map((role) => (
            <th key={role} scope="col" className="number">
              {columns[role]}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {dealings.map((dealing) => (
          <tr key={dealing.id}>
            <th scope="row">{dealing.name}</th>
            <td>
              <OriginContext value={dealing.feed}>
                {dealing.site && <Place site={dealing.site} />}
              </OriginContext>
            </td>
            {roles.map((role) => (
              <td key={role} className="number">
                {formatNumber(dealing[role])}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}
