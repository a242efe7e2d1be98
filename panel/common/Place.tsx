import type { ReactElement } from 'react'
import type { Site } from '../../src/trace/model.ts'
import { formatPlace } from './format.ts'

/** A line of source: short on the screen, in full on hover. */
export function Place({ site }: { site: Pick<Site, 'file' | 'line' | 'package'> }): ReactElement {
  return (
    <span className="muted" title={`${site.file}:${site.line}`}>
      {site.package && `${site.package} › `}
      {formatPlace(site)}
    </span>
  )
}
