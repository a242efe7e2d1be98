import type { Observer } from '../../maps/observer.ts'
import { attempt } from '../../recorder/guard.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { MapRecording } from './map-recording.ts'
import { PipelineStack } from './pipeline-stack.ts'
import { RunRecording } from './run-recording.ts'

/** Records every `TypeMap` and every pipeline that reports to it. */
export function mapObserver(recorder: Recorder): Observer {
  const maps = new MapRecording(recorder)
  const stack = new PipelineStack(recorder)
  return {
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
