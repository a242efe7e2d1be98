import { writeFileSync } from 'node:fs'
import { GENERATED } from './generated/files.ts'

for (const [path, generate] of Object.entries(GENERATED)) writeFileSync(path, generate())
