import type { ServerResponse } from 'node:http'
import type { Endpoint } from '../http.ts'
import type { RunOptions } from '../run.ts'
import { type ExpressRequest, toRequest } from './node-request.ts'
import { send } from './node-response.ts'

/**
 * Makes an Express 4 or 5 handler of an endpoint. `bridge` passes on what Express's middleware have set.
 * Errors go to Express's error handlers.
 *
 * @example
 * ```ts
 * const note = pipeline().handle([extract.path()], (params) => Response.json(params))
 * express().get('/notes/:id', toExpress(note))
 * ```
 */
export function toExpress<Req extends ExpressRequest, Res extends ServerResponse>(
  endpoint: Endpoint,
  bridge?: (req: Req, res: Res) => RunOptions['extensions'],
): (req: Req, res: Res, next: (error?: unknown) => void) => Promise<void> {
  return async function expressPipeline(req, res, next) {
    try {
      const options = { params: req.params, extensions: bridge?.(req, res) }
      await send(await endpoint(toRequest(req, res), options), res)
    } catch (error) {
      // Express takes a falsy error, 'route' and 'router' for directions.
      next(error instanceof Object ? error : new Error(`A pipeline threw ${String(error)}.`))
    }
  }
}
