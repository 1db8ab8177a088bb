/**
 * Links and runs Lcode. This is the reference against which passes are checked,
 * so it shares no evaluation code with them, and it changes nothing in the modules.
 */
import { encodeText } from '../../support/source-text.js';
import { EXIT_AT_CYCLE_LIMIT, type RunOptions, type RunResult } from '../../system/process.js';
import { TYPE_BYTES } from '../builder.js';
import type { Module } from '../ir.js';
import { printOp } from '../printer.js';
import { CallStack } from './call-stack.js';
import { type FunctionDefinition, link } from './link.js';
import { joinWords } from './memory.js';
import { prepareRoutine } from './prepare.js';
import type { Routine, Stretch } from './routine.js';
import type { Runtime } from './runtime.js';
import { GuestExit, GuestFault } from './stop.js';

/** Puts the strings and their pointers on the stack, and gives `argc`, `argv` and an empty `envp`. */
function pushArguments({ program: { memory, layout }, stack }: Runtime, args: readonly string[]): bigint[] {
  const { upperWord } = memory;
  const strings = args.map((arg) => {
    const bytes = encodeText(`${arg}\0`);
    const address = stack.allocate(bytes.length, 1);
    memory.view(upperWord, address, bytes.length, true).set(bytes);
    return address;
  });
  const pointerBytes = TYPE_BYTES[layout.pointer];
  const tableBytes = (args.length + 2) * pointerBytes;
  const argv = stack.allocate(tableBytes, 1);
  const table = memory.ownView(argv, tableBytes);
  strings.forEach((address, index) => {
    table.setInt32(index * pointerBytes, address, true);
    if (pointerBytes === 8) table.setInt32(index * pointerBytes + 4, upperWord, true);
  });
  return [BigInt(args.length), joinWords(upperWord, argv), joinWords(upperWord, argv + tableBytes - pointerBytes)];
}

function stopped(error: unknown, { func, ops }: Stretch, index: number): RunResult {
  if (error instanceof GuestExit) return { exitCode: error.status, reachedCycleLimit: false };
  if (!(error instanceof GuestFault)) throw error;
  const { signal, message } = error;
  const op = ops.at(index);
  const position = op?.position ?? func.position;
  const fault = {
    signal,
    message,
    function: func.name,
    instruction: op ? printOp({ ...op, position: undefined }) : 'entry',
    position,
  };
  return { exitCode: 128 + signal, fault, reachedCycleLimit: false };
}

function run(runtime: Runtime, { args, maxCycles = Number.POSITIVE_INFINITY }: RunOptions): RunResult {
  const main = runtime.routineOf(runtime.program.entry);
  let stretch = main.entry;
  let index = 0;
  try {
    runtime.stack.start(main, pushArguments(runtime, args));
    for (; runtime.operations + stretch.cost <= maxCycles; stretch = stretch.next()) {
      runtime.operations += stretch.cost;
      const { steps } = stretch;
      for (index = 0; index < steps.length; index++) steps[index]();
    }
    return { exitCode: EXIT_AT_CYCLE_LIMIT, reachedCycleLimit: true };
  } catch (error) {
    return stopped(error, stretch, index);
  }
}

/** Starts at `__start_program`, or at `main` where there is none. Throws an `InputError` where linking fails. */
export function interpret(modules: readonly Module[], options: RunOptions): RunResult & { operations: number } {
  const program = link(modules);
  const routines = new Map<FunctionDefinition, Routine>();
  const runtime: Runtime = {
    program,
    stack: new CallStack(program.memory, program.layout),
    kernel: options.kernel,
    operations: 0,
    routineOf(definition) {
      const routine = routines.get(definition) ?? prepareRoutine(runtime, definition);
      routines.set(definition, routine);
      return routine;
    },
  };
  return { ...run(runtime, options), operations: runtime.operations };
}
