import { type MapKey, nameOf, typeNameOf } from './map-key.ts'
import type { SchemaIssue } from './standard-schema.ts'

/** Thrown by a read that finds a value of another type than the one that it asked for. */
export class WrongTypeError extends TypeError {
  override readonly name = 'WrongTypeError'
  readonly key: MapKey
  /** What a schema objected to. Empty for other types. */
  readonly issues: readonly SchemaIssue[]

  constructor(key: MapKey, expected: string, value: unknown, issues: readonly SchemaIssue[]) {
    const reasons = issues.map((issue) => ` ${issue.message}`).join(';')
    super(`Expected ${expected} for ${nameOf(key)}, but got ${typeNameOf(value)}.${reasons}`)
    this.key = key
    this.issues = issues
  }
}
