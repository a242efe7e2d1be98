// Past its reserve of stacks, the recorder goes by what it remembers.
import { expect, test } from 'vitest'
import { koaApp } from '../support/apps.ts'
import { lineOf, record } from '../support/record.ts'

test('a branching step keeps its lines, and an access after a wait its time', async () => {
  const source = koaApp(
    `app.use(async function load(ctx) {
      if (ctx.path === '/slow') {
        ctx.state.user = 1 // before
        await sleep(20)
        ctx.state.plan = 2 // after
      } else for (let index = 0; index < 100; index++) ctx.state['key' + index] // usual
      ctx.body = ''
    })`,
    `Array.from({ length: 90 }, (_, index) => (index % 3 === 2 ? '/slow' : '/'))`,
  )
  const [usual, slow] = (await record(source)).requests.slice(-2)
  expect(usual.accesses.map(({ site }) => site?.line)).toEqual(Array(100).fill(lineOf(source, 'usual')))
  expect(slow.accesses.map(({ site }) => site?.line)).toEqual([
    lineOf(source, 'before'),
    lineOf(source, 'after'),
  ])
  expect(slow.accesses[1].at).toBeGreaterThan(slow.accesses[0].at)
})
