import { LOOPBACK } from '../../trace/protocol.ts'
import { EXTENSION_DIRECTORY } from '../paths.ts'
import { colors } from './terminal.ts'

export function panelAddress(port: number): string {
  return `http://${LOOPBACK}:${port}/`
}

export function banner(port: number): string {
  return [
    `${colors.bold('typemap')} is recording. Faults are printed here as they happen.`,
    `  Panel      ${colors.cyan(panelAddress(port))}`,
    '  DevTools   open chrome://extensions, turn on Developer mode, choose "Load unpacked" and pick',
    `             ${colors.cyan(EXTENSION_DIRECTORY)}`,
    '             Then look for the "TypeMap" tab in DevTools.',
    '',
  ].join('\n')
}
