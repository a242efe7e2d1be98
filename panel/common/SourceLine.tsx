import type { ReactElement } from 'react'
import type { Site } from '../../src/trace/model.ts'
import { Place } from './Place.tsx'

interface SourceLineProps {
  site: Pick<Site, 'file' | 'line' | 'package' | 'frame'>
  prefix?: string
}

export function SourceLine({ site, prefix }: SourceLineProps): ReactElement {
  const code = site.frame?.lines[site.line - site.frame.firstLine]?.trim()
  return (
    <div className="source-line">
      <span className="muted">
        {prefix} <Place site={site} />
      </span>
      {code && <pre>{code}</pre>}
    </div>
  )
}
