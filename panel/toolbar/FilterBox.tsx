import { type ReactElement, useId } from 'react'
import { suggest } from '../requests/suggestions.ts'
import { useLog } from '../store/log.ts'
import { setFilter, useView } from '../store/view.ts'

export const FILTER_ID = 'filter'

export function FilterBox(): ReactElement {
  const suggestionsId = useId()
  const view = useView((state) => state.view)
  const filter = useView(({ filters }) => filters[view])
  const isForRequests = view === 'requests'
  // Not subscribed to: a list that changed under the pointer would be of no use.
  const suggestions = isForRequests ? suggest(filter, useLog.getState().log.tallies) : []

  return (
    <>
      <input
        id={FILTER_ID}
        type="search"
        className="toolbar-filter"
        aria-label={`Filter ${view}`}
        placeholder={isForRequests ? 'Filter, such as key:user is:miss' : 'Filter'}
        list={suggestionsId}
        autoComplete="off"
        spellCheck={false}
        value={filter}
        onChange={(event) => setFilter(view, event.target.value)}
      />
      <datalist id={suggestionsId}>
        {suggestions.map((suggestion) => (
          <option key={suggestion} value={suggestion} />
        ))}
      </datalist>
    </>
  )
}
