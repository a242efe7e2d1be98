import type { Diagnosis, Miss } from '../diagnosis.ts'
import { usualProvider } from '../well-known.ts'
import { sentence } from '../wording.ts'

/** No step is known to write what the reader needs. */
export function missing({ read, harm, course, later, say }: Miss): Diagnosis | undefined {
  if (harm !== 'failed') return undefined
  const { label } = read.key
  const provider = usualProvider(label, course.trace.bodyType)
  const reader = say.mounted(read.turn?.step)
  return {
    kind: 'missing',
    severity: 'error',
    cause: label,
    touch: read,
    evidence: provider ? 'declared' : 'observed',
    message: sentence(
      `${say.who(read)} reads ${label}, but nothing ${later.length > 0 ? 'ahead of it ' : ''}writes it.`,
    ),
    fix: provider
      ? `Mount ${provider}, which writes ${label}, before ${reader}.`
      : `Write ${label} before ${reader} runs, or guard the read${say.at(read)}.`,
    sites: say.touchSites('reader', read),
  }
}
