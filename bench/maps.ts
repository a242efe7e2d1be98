import { bundle } from './bundle.ts'
import { exerciseEveryKindOfKey } from './contenders.ts'
import { measureMemory } from './memory.ts'
import { measureSpeed } from './speed.ts'

measureSpeed('tokens only')
exerciseEveryKindOfKey()
measureSpeed('other kinds of key in use elsewhere')
measureMemory()
const { gzipped } = await bundle(['key', 'TypeMap'])
console.log(`key + TypeMap, minified and gzipped: ${gzipped} bytes`)
