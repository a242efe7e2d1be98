import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { GENERATED } from '../../scripts/generated/files.ts'

test.each(Object.entries(GENERATED))('%s follows the code', async (path, generate) => {
  const advice = 'Run `npm run generate`, and check that the change only adds'
  expect(await generate(), advice).toBe(readFileSync(path, 'utf8'))
})
