import type { ReactElement } from 'react'
import type { Site } from '../../src/trace/model.ts'

/** A line of source: short on the screen, in full on hover. A long name gives way to the number. */
export function Place({ site }: { site: Pick<Site, 'file' | 'line' | 'package'> }): ReactElement {
  return (
    <span className="place muted" title={`${site.file}:${site.line}`}>
      <span className="truncated">
        {site.package && `${site.package} › `}
        {site.file.split(/[\\/]/).at(-1)}
      </span>
      :{site.line}
    </span>
  )
}
