import { expect, test } from 'vitest'
import { lookThrough, markTransparentSoon, markWaiting } from '../../src/recorder/transparency.ts'

test('a proxy is looked through whether it has been marked yet or not, and no other object is', () => {
  const targets = Array.from({ length: 100 }, () => ({}))
  const proxies = targets.map((target) => new Proxy(target, {}))
  const foreign = new Proxy(proxies[99], {})
  const seen = () => [...proxies, ...targets, foreign].map((object) => targets.indexOf(lookThrough(object)))
  const expected = [...targets.keys(), ...targets.keys(), -1]
  for (const [index, proxy] of proxies.entries()) markTransparentSoon(proxy, targets[index])
  expect(seen()).toEqual(expected)
  markWaiting()
  expect(seen()).toEqual(expected)
})
