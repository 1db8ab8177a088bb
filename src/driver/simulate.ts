/** Compiles a program, links it with the C library, and runs it on the simulator or the Lcode interpreter. */
import { basename } from 'node:path';
import { interpret } from '../lcode/interpreter/interpret.js';
import type { Module } from '../lcode/ir.js';
import type { AssemblyObject, SimulationResult } from '../sim/simulator.js';
import { inputError } from '../support/diagnostics.js';
import { createKernel } from '../system/kernel.js';
import type { RunOptions, RunResult } from '../system/process.js';
import {
  beginCompilation,
  type Compilation,
  type Findings,
  mapReportingAll,
  newFindings,
  reportingInputErrors,
} from './compilation.js';
import { optimizedModule, toAssembly } from './compile.js';
import { imagesOf, isImageName, readImageFile } from './images.js';
import { keptAssembly } from './kept-assembly.js';
import { libraryFor, neededMembers, symbolsOfModule } from './library.js';
import { inSourceTerms, type Translation } from './link-errors.js';
import { type CompileOptions, type Input, readInput } from './options.js';
import { profileOutside } from './profile-feedback.js';

export const EXIT_NOT_BUILT = 125;

export interface SimulateOptions extends CompileOptions, Omit<RunOptions, 'args' | 'kernel'> {
  readonly files: readonly Input[];
  /** The program's arguments, after its name. */
  readonly args?: readonly string[];
  /** Runs the optimised Lcode instead of the assembly. */
  readonly interpret?: boolean;
  /** Takes an unchanged file's assembly from the cache. The result then has no loop reports for it. */
  readonly keepAssembly?: boolean;
  /** The program's standard input; empty by default. */
  readonly input?: string | Uint8Array;
  /** Gives the program this process's own standard streams; otherwise its output comes back in the result. */
  readonly realStreams?: boolean;
  /** The program reaches only files under these folders. The working folder is this process's by default. */
  readonly workingFolder?: string;
  readonly allowedFolders?: readonly string[];
}

export interface Statistics extends Omit<SimulationResult, keyof RunResult> {
  readonly machine: string;
}

export interface SimulateResult extends Findings, RunResult {
  /** Whether the program compiled and linked. If not, `exitCode` is 125 and the diagnostics say why. */
  readonly built: boolean;
  readonly stdout: string;
  readonly stderr: string;
  /** From the interpreter, `instructions` counts Lcode operations, and there are no cycles. */
  readonly statistics?: Statistics;
}

/** Interprets modules, with the members of the C library that they need. */
export function interpretModules(
  { machine }: Compilation,
  modules: readonly Module[],
  run: RunOptions,
): SimulationResult {
  const members = neededMembers(libraryFor(machine), modules.map(symbolsOfModule), '__start_program', (member) =>
    symbolsOfModule(member.module()),
  );
  const { operations, ...result } = interpret([...modules, ...members.flatMap((member) => member.module() ?? [])], run);
  return { ...result, cycles: 0, instructions: operations, stalls: {}, functions: {} };
}

export interface AssembledProgram {
  readonly translations: readonly Translation[];
  readonly objects: readonly AssemblyObject[];
}

export function assembleProgram(
  compilation: Compilation,
  files: readonly Input[],
  translate = toAssembly,
): AssembledProgram {
  const translations = mapReportingAll(files, (input) => translate(compilation, input));
  const objects = mapReportingAll(translations, ({ assembly }) => compilation.target.simulator.read(assembly));
  return { translations, objects };
}

/** Simulates a program, with the members of the C library that it needs. */
export function linkAndRun(
  { machine, target }: Compilation,
  { translations, objects }: AssembledProgram,
  run: RunOptions,
): SimulationResult {
  const members = neededMembers(libraryFor(machine), objects, '_start', (member) => member.object());
  const program = [...objects, ...members.map((member) => member.object())];
  return inSourceTerms(translations, () => target.simulator.run(program, machine, run));
}

function buildAndRun(compilation: Compilation, options: SimulateOptions, run: RunOptions): SimulationResult {
  const image = options.files.find(isImageName);
  if (image && (options.files.length > 1 || options.interpret))
    throw inputError(`'${image}' is a whole program's image; it runs alone, and only on the simulator`);
  if (image) return imagesOf(compilation).run(readImageFile(image), compilation.machine, run);
  if (options.interpret) {
    const modules = mapReportingAll(options.files, (input) => optimizedModule(compilation, readInput(input)));
    return interpretModules(compilation, modules, run);
  }
  return linkAndRun(
    compilation,
    assembleProgram(compilation, options.files, options.keepAssembly ? keptAssembly : toAssembly),
    run,
  );
}

export function programName([first = 'a.out']: readonly Input[]): string {
  return basename(typeof first === 'string' ? first : first.file).replace(/\.\w+$/, '');
}

/** Errors in the input come back as diagnostics, and a fault of the program as `fault`. */
export function simulate(options: SimulateOptions): SimulateResult {
  const findings = newFindings();
  const written: Record<1 | 2, Buffer[]> = { 1: [], 2: [] };
  const captured = {
    input: Buffer.from(options.input ?? ''),
    write: (descriptor: 1 | 2, bytes: Uint8Array): void => void written[descriptor].push(Buffer.from(bytes)),
  };
  const outcome = reportingInputErrors(findings, () => {
    const compilation = beginCompilation(
      { ...options, prefetch: options.prefetch ?? options.timing === 'full' },
      findings,
    );
    const allowedFolders = [
      ...(options.allowedFolders ?? []),
      ...profileOutside(options.workingFolder ?? '.', options),
    ];
    const kernel = createKernel({ ...options, allowedFolders, streams: options.realStreams ? 'real' : captured });
    try {
      const args = [programName(options.files), ...(options.args ?? [])];
      const { exitCode, fault, reachedCycleLimit, ...counts } = buildAndRun(compilation, options, {
        ...options,
        args,
        kernel,
      });
      return { exitCode, fault, reachedCycleLimit, statistics: { machine: compilation.machine.name, ...counts } };
    } finally {
      kernel.close();
    }
  });
  return {
    ...findings,
    ...(outcome ?? { exitCode: EXIT_NOT_BUILT, reachedCycleLimit: false }),
    built: outcome !== undefined,
    stdout: Buffer.concat(written[1]).toString(),
    stderr: Buffer.concat(written[2]).toString(),
  };
}
