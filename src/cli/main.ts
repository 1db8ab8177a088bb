#!/usr/bin/env node
/** The `epicc` executable: finds the command, and turns each kind of failure into its message and exit code. */
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, printable } from '../support/diagnostics.js';
import { packageFile } from '../support/package-files.js';
import { registerBenchCommand } from './bench.js';
import { registerCompileCommand } from './compile.js';
import { registerExploreCommand } from './explore.js';
import { EXIT_BAD_INPUT } from './findings.js';
import { respellGccArguments } from './gcc-arguments.js';
import { registerImageCommands } from './images.js';
import { registerLoopsCommand } from './loops.js';
import { registerMachineCommand } from './machine.js';
import { registerPipelineCommand } from './pipeline.js';
import { registerRunCommand } from './run.js';
import { registerScheduleCommand } from './schedule.js';

const EXIT_USAGE = 2;
const EXIT_INTERNAL = 70;

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  if (error instanceof InputError) {
    process.stderr.write(`${error.message}\n`);
    return EXIT_BAD_INPUT;
  }
  process.stderr.write(`epicc: internal error: ${printable(error instanceof Error ? error.message : String(error))}\n`);
  if (process.env.EPICC_DEBUG) console.error(error);
  else process.stderr.write('This is a fault in epicc. Set EPICC_DEBUG=1 to see where.\n');
  return EXIT_INTERNAL;
}

async function main(args: readonly string[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('epicc')
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .exitOverride();
  const ownEnd = args[0] === 'run' && args.includes('--') ? args.indexOf('--') : args.length;
  registerRunCommand(program, args.slice(ownEnd + 1));
  registerLoopsCommand(program);
  registerExploreCommand(program);
  registerBenchCommand(program);
  registerScheduleCommand(program);
  registerPipelineCommand(program);
  registerMachineCommand(program);
  registerImageCommands(program);
  registerCompileCommand(program);
  await program.parseAsync(respellGccArguments(args.slice(0, ownEnd)), { from: 'user' });
}

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : report(error)));

main(process.argv.slice(2)).catch((error) => {
  process.exitCode = report(error);
});
