import type { ReactElement } from 'react'
import type { Site } from '../../src/trace/model.ts'
import { Place } from '../common/Place.tsx'

export function SourceLine({ site, prefix }: { site: Site; prefix?: string }): ReactElement {
  const code = site.frame?.lines[site.line - site.frame.firstLine]?.trim()
  return (
    <div>
      {prefix && <span className="muted">{prefix} </span>}
      <Place site={site} />
      {code && <pre className="source-line">{code}</pre>}
    </div>
  )
}
