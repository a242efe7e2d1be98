import { type ReactElement, useEffect, useRef } from 'react'
import { Glyph } from './Glyph.tsx'
import type { Touch } from './touches.ts'
import { describeTouch } from './wording.ts'

interface MarkProps {
  touch: Touch
  label: string
  isSelected: boolean
  onSelect(touch: Touch): void
}

/** Only the selected mark is a tab stop; the arrow keys lead to the others. */
export function Mark({ touch, label, isSelected, onSelect }: MarkProps): ReactElement {
  const button = useRef<HTMLButtonElement>(null)
  const severity = touch.fault?.finding.severity
  const description = `${label} ${describeTouch(touch)}`

  useEffect(() => {
    if (!isSelected || !button.current) return
    button.current.scrollIntoView({ block: 'nearest', inline: 'nearest' })
    if (button.current.closest('table')?.contains(document.activeElement)) button.current.focus()
  }, [isSelected])

  return (
    <button
      ref={button}
      type="button"
      className="flow-mark"
      title={description}
      aria-label={severity ? `${description}: ${severity}` : description}
      aria-pressed={isSelected}
      tabIndex={isSelected ? 0 : -1}
      data-severity={severity}
      onClick={() => onSelect(touch)}
    >
      <Glyph name={touch.access.op} />
      {severity && <span className="flow-mark-flag">!</span>}
    </button>
  )
}
