import type { ReactElement } from 'react'
import { Place } from '../code/Place.tsx'
import { Icon } from '../common/Icon.tsx'
import { requestThatFound } from '../compare/counterpart.ts'
import type { Entry } from '../recording/entry.ts'
import { useLog } from '../store/log.ts'
import { compare } from '../store/view.ts'
import type { Story } from '../story/story.ts'
import type { Touch } from '../story/touches.ts'
import { whyMissing } from './why.ts'

interface WhyMissingProps {
  miss: Touch
  story: Story
  entry: Entry
}

export function WhyMissing({ miss, story, entry }: WhyMissingProps): ReactElement {
  // Later requests may show who writes it.
  const tallies = useLog(({ log }) => log.tallies)
  const luckier = requestThatFound(miss, entry, tallies)
  return (
    <section className="why" aria-label="Why is this missing?">
      <h3>Why is this missing?</h3>
      {whyMissing(miss, story, entry.pattern.program.knowledge).map(({ text, site }) => (
        <p key={`${text} ${site?.id}`}>
          {text} {site && <Place site={site} />}
        </p>
      ))}
      {luckier && (
        <button type="button" className="button" onClick={() => compare(entry, luckier)}>
          <Icon name="compare" /> Compare with a request that had it
        </button>
      )}
    </section>
  )
}
