import { fs } from './platform.ts'

const told = new Set<string>()

/** Says something once, on standard error, past any console that the app has replaced. */
export function notice(message: string): void {
  if (told.has(message)) return
  told.add(message)
  try {
    if (fs) fs.writeSync(2, `typemap: ${message}\n`)
    else console.warn(`typemap: ${message}`)
  } catch {
    // Standard error is closed or full, and that must not reach the app either.
  }
}

const lost = new Set<string>()

/** Where every error of the recorder's own ends, so that none is thrown into the app. */
export function contain(error: unknown, loss = 'part of the recording was lost'): undefined {
  if (lost.has(loss)) return
  lost.add(loss)
  const cause = error instanceof Error ? error.stack : String(error)
  notice(`${loss}, because of a fault in the recorder. Your app is unaffected.\n${cause}`)
}

export function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch (error) {
    return contain(error)
  }
}
