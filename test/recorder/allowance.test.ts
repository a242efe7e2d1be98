import { expect, test } from 'vitest'
import { Allowance } from '../../src/recorder/allowance.ts'

/** The milliseconds at which it permits something that is asked for in each of them. */
function grantsOf(terms, duration) {
  const allowance = new Allowance(terms)
  return Array.from({ length: duration }, (_, time) => time).filter((time) => allowance.take(time))
}

test('past its reserve, it permits one at a time at its rate', () => {
  const [first, second, ...later] = grantsOf({ burst: 2, perSecond: 10 }, 350)
  expect([first, second]).toEqual([0, 1])
  expect(later.map((time) => Math.round(time / 10) * 10)).toEqual([100, 200, 300])
})

test('lots come in a row, at the same rate', () => {
  const grants = grantsOf({ burst: 5, perSecond: 10, lot: 5 }, 10_250)
  const rowStarts = grants.filter((time, index) => grants[index - 1] !== time - 1)
  expect([rowStarts.length, grants.length]).toEqual([21, 105])
})
