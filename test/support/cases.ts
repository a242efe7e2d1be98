import { expect } from 'vitest'
import { lineOf, record } from './record.ts'

/** `error ordering req.body`, and optionally what the finding must say. */
export type Expected = string | [summary: string, text: RegExp]

/** The app gives exactly this finding, and the finding points at the line that ends in `// blame`. */
export async function expectFinding(source: string, expected: Expected) {
  const [summary, text = /./] = [expected].flat()
  const { findings } = await record(source)
  expect(findings.map(({ severity, kind, key }) => `${severity} ${kind} ${key}`)).toEqual([summary])
  const [{ message, fix, sites }] = findings
  expect(`${message} ${fix}`).toMatch(text)
  expect(sites.map(({ file, line }) => `${file}:${line}`)).toContain(`app.cjs:${lineOf(source, 'blame')}`)
}

export async function expectQuiet(source: string) {
  const { findings, requests, code, stderr } = await record(source)
  expect(code, stderr).toBe(0)
  expect(requests.length).toBeGreaterThan(0)
  expect(findings.map(({ kind, message }) => `${kind}: ${message}`)).toEqual([])
}
