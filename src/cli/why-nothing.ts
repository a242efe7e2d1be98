import type { Process } from '../trace/model.ts'

/** The likely reason that a command ended with no request recorded. */
export function whyNothingWasRecorded(processes: readonly Process[]): string {
  const frameworks = processes.flatMap((process) => process.frameworks)
  const supported = frameworks.find((framework) => framework.supported)
  if (supported) {
    return `${supported.name} ${supported.version} was loaded, but no request reached it. The command has to send requests too, as a test suite does.`
  }
  const [unknown] = frameworks
  if (unknown) return `${unknown.name} ${unknown.version} was loaded, and that version is not supported.`
  return [
    'No Node process loaded Express 4 or 5, or used a TypeMap. Likely reasons:',
    '  - the command starts no server, or talks to one that is already running;',
    '  - Express is inside a bundle, or is loaded by Jest, which has a module system of its own;',
    '  - the app runs in a container, or under something that drops NODE_OPTIONS.',
  ].join('\n')
}
