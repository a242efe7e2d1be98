import { expect, test } from 'vitest'
import { record } from '../support/record.ts'

/** Each runs as a job on a map that holds `a`, which a step of its own has written. */
const OPERATIONS = {
  "map.get('a')": ['get a'],
  "map.get('b')": ['miss b'],
  'map.get(retries)': ['default retries'],
  "map.get('a', Number)": ['get a'],
  "map.require('a')": ['get a'],
  "map.getMany('a', 'b')": ['get a', 'miss b'],
  "map.requireMany('a')": ['get a'],
  "map.has('b')": ['miss b'],
  "map.status('a')": ['get a'],
  "map.status('b')": ['miss b'],
  "map.set('a', 2)": ['overwrite a'],
  'map.insert(new Date())': ['insert Date'],
  "map.replace('a', 2)": ['get a', 'overwrite a'],
  "map.setIfAbsent('b', 2)": ['miss b', 'insert b'],
  "map.getOrInsert('a', 2)": ['get a'],
  "map.getOrInsertComputed('b', () => 2)": ['miss b', 'insert b'],
  "map.update('a', (n) => n + 1)": ['get a', 'overwrite a'],
  'map.updateAll((n) => n + 1)': ['get a', 'overwrite a'],
  "map.extend([['b', 2]])": ['insert b'],
  'new TypeMap(map)': ['get a', 'insert a'],
  "map.delete('a')": ['remove a'],
  "map.take('a')": ['get a', 'remove a'],
  "map.deleteIf('a', () => true)": ['get a', 'remove a'],
  'map.retain(() => false)': ['get a', 'remove a'],
  'map.clear()': ['remove a'],
  "map.unset('a')": ['remove a'],
  "map.inherit('a')": ['remove a'],
  "map.fork().get('a')": ['get a'],
  '[...map.values()]': ['get a'],
  'map.forEach(() => {})': ['get a'],
  "asReadonly(map).get('a')": ['get a'],
  'entriesOf(map, Number)': ['get a'],
  "foldLayers(map, 'a', Math.max, 0)": ['get a'],
  "getOrInsertAsync(map, 'b', async () => 2)": ['miss b', 'miss b', 'insert b'],
  "updateAsync(map, 'a', async (n) => n + 1)": ['get a', 'overwrite a'],
  'clone(map)': ['get a', 'insert a'],
  'restore(map, snapshot(map))': ['remove a', 'insert a'],
  'codec.decode(codec.encode(map))': ['get a', 'insert a'],
}

const { requests } = await record({
  'app.mjs': `
    import { asReadonly, clone, Codec, entriesOf, foldLayers, key, restore, snapshot, TypeMap } from 'typemap-devtools'
    import { getOrInsertAsync, updateAsync } from 'typemap-devtools'
    import { before, jobPipeline } from 'typemap-devtools/pipeline'
    const retries = key('retries', { default: () => 3 })
    const codec = new Codec().add('a', { name: 'a' })
    const seeded = jobPipeline().use(before({ name: 'seed', on: 'job' }, ({ extensions }) => extensions.set('a', 1)))
    for (const [id, operate] of [${Object.keys(OPERATIONS).map((code) => `(map) => ${code}`)}].entries()) {
      await seeded.handle(({ extensions }) => operate(extensions))({ id })
    }`,
})

test.each(Object.entries(OPERATIONS).map(([code, flow], id) => ({ code, flow, id })))(
  '$code is recorded',
  ({ flow, id }) => {
    const job = requests.find(({ trace }) => trace.name === `pipeline ${id}`)
    expect(job?.accesses.map(({ op, key }) => `${op} ${key}`)).toEqual(['insert a', ...flow])
  },
)
