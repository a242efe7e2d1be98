// Importing this file records the process. It is built as CommonJS, for both `--require` and `--import`.
import { recordProcess } from './process/recorder.ts'

recordProcess({ realm: globalThis, wantsHub: true })
