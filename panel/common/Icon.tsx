import type { ReactElement } from 'react'

const RING = 'M7 1.25a5.75 5.75 0 1 0 0 11.5a5.75 5.75 0 0 0 0-11.5'

const PATHS = {
  error: `${RING}M5 5l4 4M9 5l-4 4`,
  warning: 'M7 1.5l6 10.75H1zM7 5.75v2.5M7 10.2v.1',
  info: `${RING}M7 6.5v3.25M7 4.3v.1`,
  clear: `${RING}M3 11l8-8`,
  tab: 'M1.5 2.5h11v9h-11zM1.5 5.25h11',
  late: `${RING}M7 4v3.25l2 1.25`,
  out: 'M4.5 2.5l-3 3l3 3M1.5 5.5H9a3 3 0 0 1 0 6H6',
}

interface IconProps {
  name: keyof typeof PATHS
  /** Leave it out where the text beside the icon says the same. */
  label?: string
}

export function Icon({ name, label }: IconProps): ReactElement {
  return (
    <svg className="icon" viewBox="0 0 14 14" role="img" aria-label={label} aria-hidden={!label}>
      {label && <title>{label}</title>}
      <path d={PATHS[name]} />
    </svg>
  )
}
