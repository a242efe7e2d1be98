#!/usr/bin/env node
import { createRequire } from 'node:module'
import { CommanderError, InvalidArgumentError, Option, Command as Program } from 'commander'
import { print } from '../hub/terminal/terminal.ts'
import { DEFAULT_PORT } from '../trace/protocol.ts'
import { type CheckOptions, check } from './check.ts'
import type { Command } from './command.ts'
import { EXIT } from './exit-codes.ts'
import { type RunOptions, run } from './run.ts'

const { version, description } = createRequire(import.meta.url)('../../package.json')

const EXAMPLES = `
Examples:
  typemap run -- node app.js
  typemap run -- npm run dev
  typemap check -- npm test
  typemap check --format json --output report.json -- npm test`

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.')
  return Number(text)
}

const program = new Program('typemap')
  .description(description)
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError('Add --help for usage.')
  .addHelpText('afterAll', EXAMPLES)
  .exitOverride()

function recordingCommand(name: string, summary: string): Program {
  return program
    .command(name)
    .description(summary)
    .usage('[options] -- <command...>')
    .argument('<command...>', 'the command that starts your app or its tests')
    .passThroughOptions()
}

recordingCommand('run', 'record an app, print its faults as they happen, and serve the panel')
  .option('--port <number>', `the hub's port (default: ${DEFAULT_PORT}, or the next free one)`, parsePort)
  .action(async (command: Command, options: RunOptions) => {
    process.exitCode = await run(command, options)
  })

recordingCommand(
  'check',
  'record a command to its end and report; exits 0 if clean, 1 if not, 2 if nothing was checked',
)
  .addOption(
    new Option('--format <format>', 'the form of the report').choices(['text', 'json']).default('text'),
  )
  .option('--output <file>', 'write the report to a file')
  .addOption(
    new Option('--fail-on <severity>', 'the least severity that fails')
      .choices(['error', 'warning'])
      .default('error'),
  )
  .action(async (command: Command, options: CheckOptions) => {
    process.exitCode = await check(command, options)
  })

try {
  await program.parseAsync()
} catch (error) {
  const isReported = error instanceof CommanderError
  if (!isReported) print(`typemap: ${error instanceof Error ? error.message : String(error)}`)
  process.exitCode = isReported && error.exitCode === 0 ? EXIT.clean : EXIT.unusable
}
