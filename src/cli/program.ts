/** Finds the command, and turns each kind of failure into its message and exit code. */
import { existsSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, printable } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import { packageFile } from '../support/package-files.js';
import { registerCompileCommand } from './compile.js';
import { EXIT_BAD_INPUT } from './findings.js';
import { respellGccArguments } from './gcc-arguments.js';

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

type Register = (program: Command, programArguments: readonly string[]) => void;

/** Each is loaded only when it is asked for. */
const COMMANDS: readonly { readonly names: readonly string[]; readonly load: () => Promise<Register> }[] = [
  { names: ['run'], load: async () => (await import('./run.js')).registerRunCommand },
  { names: ['loops'], load: async () => (await import('./loops.js')).registerLoopsCommand },
  { names: ['explore'], load: async () => (await import('./explore.js')).registerExploreCommand },
  { names: ['bench'], load: async () => (await import('./bench.js')).registerBenchCommand },
  { names: ['schedule'], load: async () => (await import('./schedule.js')).registerScheduleCommand },
  { names: ['pipeline'], load: async () => (await import('./pipeline.js')).registerPipelineCommand },
  { names: ['machine'], load: async () => (await import('./machine.js')).registerMachineCommand },
  { names: ['assemble', 'disassemble'], load: async () => (await import('./images.js')).registerImageCommands },
];

function refuseMistypedCommand(program: Command, [first = '']: readonly string[]): void {
  const names = COMMANDS.flatMap((command) => command.names);
  if (/^[a-z]+$/.test(first) && !names.includes(first) && !existsSync(first)) {
    program.error(`error: ${unknownNameMessage('command', first, names)}`);
  }
}

async function parseAndRun(args: readonly string[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('epicc')
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .exitOverride();
  const words = args[0] === 'help' ? [...args.slice(1), '--help'] : args;
  refuseMistypedCommand(program, words);
  const ownEnd = words[0] === 'run' && words.includes('--') ? words.indexOf('--') : words.length;
  const listsCommands = words.length === 0 || ['-h', '--help'].some((flag) => words.includes(flag));
  for (const { names, load } of COMMANDS) {
    if (listsCommands || names.some((name) => words.includes(name))) (await load())(program, words.slice(ownEnd + 1));
  }
  registerCompileCommand(program);
  await program.parseAsync(respellGccArguments(words.slice(0, ownEnd)), { from: 'user' });
}

export async function main(args: readonly string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, is no error.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? 0 : report(error)),
  );
  try {
    await parseAndRun(args);
  } catch (error) {
    process.exitCode = report(error);
  }
}
