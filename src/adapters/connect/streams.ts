import { attempt } from '../../recorder/guard.ts'
import type { Scope } from '../../recorder/live-span.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { Endings } from '../core/settle.ts'

type Advance = (value?: unknown) => Promise<IteratorResult<unknown>>

export function isStream(value: unknown): value is AsyncIterable<unknown> {
  return Object(value) === value && Symbol.asyncIterator in (value as object)
}

/** A generator resumes in the async context of whoever pulls from it. This one resumes in `scope`. */
export function scopedStream(
  recorder: Recorder,
  scope: Scope,
  stream: AsyncIterable<unknown>,
  { returned, threw }: Endings,
): AsyncIterable<unknown> {
  const scoped = (iterator: object, advance: Advance | undefined): Advance | undefined =>
    advance &&
    (async (value) => {
      try {
        const result = await recorder.run(scope, () => advance.call(iterator, value))
        if (result.done) attempt(() => returned(result.value))
        return result
      } catch (error) {
        attempt(() => threw(error))
        throw error
      }
    })
  return {
    [Symbol.asyncIterator](): AsyncIterator<unknown> {
      const iterator = stream[Symbol.asyncIterator]()
      return {
        next: scoped(iterator, iterator.next as Advance) as Advance,
        return: scoped(iterator, iterator.return),
        throw: scoped(iterator, iterator.throw),
      }
    },
  }
}
