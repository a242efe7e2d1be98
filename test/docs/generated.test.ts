import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { GENERATED } from '../../scripts/generated/files.ts'

test.each(Object.entries(GENERATED))('%s follows the code', (path, generate) => {
  const advice = 'Run `npm run generate`, and check that the change only adds'
  expect(generate(), advice).toBe(readFileSync(path, 'utf8'))
})
