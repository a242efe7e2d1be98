import { hook } from '../../maps/observer.ts'
import { attempt } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { MapRecording } from './map-recording.ts'
import { PipelineStack } from './pipeline-stack.ts'
import { RunRecording } from './run-recording.ts'

/** Records every `TypeMap` and every pipeline in the process. */
export function observeMaps(recorder: Recorder): void {
  const maps = new MapRecording(recorder)
  const stack = new PipelineStack(recorder)
  hook.observer = {
    keyCreated: (identity) => attempt(() => maps.noteOrigin(identity)),
    accessed: (...access) => attempt(() => maps.record(access)),
    stepMounted: (step, argument) => attempt(() => stack.define(step, recorder.sites.ofCaller(), argument)),
    runStarted: (subject, responseExtensions) =>
      attempt(() => {
        maps.noteOutbound(responseExtensions)
        return new RunRecording(recorder, stack, maps, subject)
      }),
  }
}
