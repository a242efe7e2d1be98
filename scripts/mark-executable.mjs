// npm sets this bit only at install time, so a linked checkout would lose it on every rebuild.
import { chmodSync } from 'node:fs'

chmodSync('dist/cli/main.js', 0o755)
