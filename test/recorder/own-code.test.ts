import { expect, test } from 'vitest'
import { withOwnCode } from '../../src/recorder/own-code.ts'

const doubles = (fn: (number: number) => number) => fn(2) === 4

test('a function that stands alone is copied', () => {
  const double = (number: number) => number * 2
  const copy = withOwnCode(double, doubles)
  expect(copy).not.toBe(double)
  expect(copy(21)).toBe(42)
})

test("one that has been rewritten to need a tool's helper is kept as it is", () => {
  const helper = (number: number) => number * 2
  const double = (number: number) => helper(number)
  expect(withOwnCode(double, doubles)).toBe(double)
})
