/** One line of the doctor's output. A `fault` keeps typemap from working, and a `caution` may. */
export type Observation = readonly [level: 'ok' | 'caution' | 'fault', text: string]
