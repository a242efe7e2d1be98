import type { TraceReference } from './trace-header.ts'
import type { Address } from './transport.ts'

export type Theme = 'light' | 'dark'

/** A recorded request that the inspected tab made. */
export interface TabRequest extends TraceReference {
  isDocument: boolean
}

/** What the panel runs in: DevTools, or a plain page. */
export interface Host {
  /** Where a hub may be. */
  addresses(): Address[]
  /** Without it, the theme is the system's. */
  watchTheme?(listener: (theme: Theme) => void): void
  /** Resolves once the requests from before the panel was shown have been reported. */
  watchTab?(listener: (request: TabRequest) => void): Promise<void>
}
