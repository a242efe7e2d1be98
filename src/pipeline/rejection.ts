import type { SchemaIssue } from '../maps/standard-schema.ts'

export interface RejectionOptions extends ErrorOptions {
  /** What a Standard Schema objected to. */
  readonly issues?: readonly SchemaIssue[]
  /** For the response, such as `www-authenticate` or `retry-after`. */
  readonly headers?: Readonly<Record<string, string>>
}

/**
 * A refusal with an HTTP status. Thrown in any step of an HTTP pipeline it becomes the response, which the
 * middleware further out then see. Its message is sent to the client. A job fails with it.
 *
 * @example
 * ```ts
 * const response = new Rejection(403, 'Admins only.').toResponse()
 *
 * await response.json() // => { status: 403, detail: 'Admins only.' }
 * ```
 */
export class Rejection extends Error {
  override readonly name = 'Rejection'
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  readonly issues: readonly { readonly path: string; readonly message: string }[]

  constructor(status: number, message: string, options: RejectionOptions = {}) {
    super(message, options)
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`A rejection's status must be from 400 to 599, but got ${status}.`)
    }
    this.status = status
    this.headers = options.headers ?? {}
    // Only these two fields: the rest of an issue may hold the input.
    this.issues = (options.issues ?? []).map((issue) => ({ path: pathOf(issue), message: issue.message }))
  }

  /** A problem document, as in RFC 9457. */
  toResponse(): Response {
    const { status, message: detail, issues } = this
    return Response.json(
      { status, detail, issues: issues.length > 0 ? issues : undefined },
      { status, headers: { ...this.headers, 'content-type': 'application/problem+json' } },
    )
  }
}

/** What was asked for is not there at all, as opposed to there and wrong. */
export class Absence extends Rejection {
  readonly isAbsence = true
}

/** By shape, since a library's middleware may bring its own copy of this package. */
export function isRejection(error: unknown): error is Rejection {
  return error instanceof Error && error.name === 'Rejection' && 'toResponse' in error
}

export function isAbsence(error: unknown): boolean {
  return isRejection(error) && 'isAbsence' in error
}

function pathOf({ path = [] }: SchemaIssue): string {
  return Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment)).join('.')
}
