import { recordingSchema } from './recording-schema.ts'

/** The checked-in files that follow from the code. `npm run generate` writes them, and a test compares. */
export const GENERATED: Record<string, () => string | Promise<string>> = {
  'docs/recording.schema.json': recordingSchema,
}
