import { ServerResponse } from 'node:http'
import { isObject } from '../../recorder/inert.ts'
import type { LiveTrace } from '../../recorder/live-trace.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { TRACE_HEADER } from '../../trace/protocol.ts'

interface HeadWriter {
  _storeHeader(firstLine: string, headers: unknown): void
}

/** Other runtimes have this method too, but write a head without it. */
const usesStoreHeader = ServerResponse.prototype.writeHead.toString().includes('this._storeHeader(')

/** Whether the response gets its header from `headerStamping`. Any other has to have it set. */
export function isStampedOnWrite(res: object): boolean {
  return usesStoreHeader && res instanceof ServerResponse
}

/**
 * A method for responses that adds the header as their head is written. So the app neither sees nor removes
 * it, and `writeHead` takes the course that it takes for a response with no header set.
 */
export function headerStamping(
  recorder: Recorder,
  base: object,
  traceOf: (res: object) => LiveTrace | undefined,
): Partial<HeadWriter> {
  if (!usesStoreHeader || !('_storeHeader' in base)) return {}
  return {
    _storeHeader(firstLine, headers): void {
      const trace = traceOf(this)
      const value = trace && !hasTraceHeader(headers) && recorder.traceHeader(trace)
      const head = value ? `${firstLine}${TRACE_HEADER}: ${value}\r\n` : firstLine
      ;(base as HeadWriter)._storeHeader.call(this, head, headers)
    },
  }
}

/** A proxy passes on that of the app behind it, whose trace is the one to see. */
function hasTraceHeader(headers: unknown): boolean {
  return Array.isArray(headers)
    ? headers.flat().includes(TRACE_HEADER)
    : isObject(headers) && TRACE_HEADER in headers
}
