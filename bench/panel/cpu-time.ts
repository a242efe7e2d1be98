import type { CDPSession } from '@playwright/test'
import type { Target } from './target.ts'

interface TraceEvent {
  name: string
  pid: number
  tid: number
  /** The microseconds for which its thread really ran. */
  tdur?: number
}

/**
 * Starts tracing. The function that it gives ends that, and tells the most processor time that one task of the
 * panel took, which other work on the machine hardly changes.
 */
export async function watchTasks(browser: CDPSession, panel: Target): Promise<() => Promise<number>> {
  const events: TraceEvent[] = []
  const collect = ({ value }: { value: unknown[] }): void => void events.push(...(value as TraceEvent[]))
  const includedCategories = ['disabled-by-default-devtools.timeline', 'blink.user_timing']
  browser.on('Tracing.dataCollected', collect)
  await browser.send('Tracing.start', { traceConfig: { includedCategories, excludedCategories: ['*'] } })

  return async () => {
    await panel.evaluate(() => void performance.mark('the panel'))
    await Promise.all([
      new Promise((resolve) => browser.once('Tracing.tracingComplete', resolve)),
      browser.send('Tracing.end'),
    ])
    browser.off('Tracing.dataCollected', collect)
    const thread = events.find(({ name }) => name === 'the panel')
    const tasks = events.filter(
      ({ name, pid, tid }) => name === 'RunTask' && pid === thread?.pid && tid === thread.tid,
    )
    if (tasks.length === 0) throw new Error('The trace holds no task of the panel.')
    return tasks.reduce((longest, { tdur = 0 }) => Math.max(longest, tdur / 1000), 0)
  }
}
