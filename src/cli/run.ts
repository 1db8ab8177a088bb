/** `epicc run`: compiles, links and simulates a program. */
import { type Command, Option } from 'commander';
import { simulate } from '../driver/simulate.js';
import { profileText } from '../report/profile-text.js';
import { describeEnding, describeUntraced, runSummary, statisticsJson } from '../report/run-text.js';
import { TraceWriter } from '../report/trace-text.js';
import { writeAtomically } from '../support/write-file.js';
import { wholeNumber } from './argument-parsers.js';
import { addCompileOptions, type CompileFlags, collect, compileOptionsOf } from './compile-options.js';
import { addCoreOptions, type CoreFlags, coreOptionsOf } from './core-options.js';
import { printFindings } from './findings.js';

interface Flags extends CompileFlags, CoreFlags {
  readonly stats?: string;
  readonly summary?: boolean;
  readonly profile?: boolean;
  readonly trace?: boolean;
  readonly traceFunction?: string[];
  readonly maxCycles?: number;
  readonly interpret?: boolean;
  readonly timing?: 'ideal' | 'full';
  readonly stepPower?: boolean;
  readonly interrupts?: number;
  readonly stress?: number;
  readonly inputPins?: number;
  readonly allow?: string[];
}

const EXAMPLES = `
Examples:
  epicc run prog.c -- input.txt 100
  epicc run --summary -O3 -m itanium1 prog.c
  epicc run --profile --timing full prog.c
  epicc run --summary --core out-of-order --window 16 prog.c
  epicc run --trace-function kernel prog.c 2>&1 | less
  epicc run --stats stats.json gcc-output.s`;

/** A reader that has seen enough, such as `head`, ends the run. */
function writeTrace(text: string): void {
  process.stderr.write(text);
  if (process.stderr.errored) process.exit(0);
}

function simulatorOption(flags: string, description: string): Option {
  return new Option(flags, description).conflicts('interpret');
}

/** `args` are the program's own, from after `--`. */
export function registerRunCommand(program: Command, args: readonly string[]): void {
  const command = program
    .command('run')
    .description('compile, link and simulate a program')
    .usage('[options] <file...> [-- <argument>...]')
    .argument('<file...>', 'C, Lcode (.lc), assembly (.s), or one memory image (.hex, .bin)')
    .option('--summary', "afterwards, print the loops' IIs, the functions' cycles and the energy on standard error")
    .addOption(simulatorOption('--profile', 'afterwards, print cycles and stall causes by function and by loop'))
    .addOption(simulatorOption('--trace', 'list what each cycle issues on standard error'))
    .addOption(simulatorOption('--trace-function <name>', 'trace only this function').argParser(collect))
    .option('--stats <file>', 'write cycles, stalls, functions and energy as JSON')
    .option('--max-cycles <n>', 'stop with status 124 after this many', wholeNumber(1, Number.MAX_SAFE_INTEGER))
    .addOption(
      new Option('--timing <model>', 'full adds caches, branch prediction and other stalls to ideal').choices([
        'ideal',
        'full',
      ]),
    )
    .addOption(
      simulatorOption('--interrupts <seed>', 'interrupt loops in the loop buffer at random').argParser(
        wholeNumber(0, 2 ** 31 - 1),
      ),
    )
    .addOption(simulatorOption('--step-power', 'follow the power cycle by cycle, for --summary and --stats; slower'))
    .option('--interpret', 'run the Lcode instead of the assembly')
    .option('--stress <seed>', 'fail speculative loads at random, to run recovery code', wholeNumber(0, 2 ** 31 - 1))
    .option('--input-pins <n>', 'the levels at the GPIO inputs, a bit each', wholeNumber(0, 2 ** 32 - 1))
    .option('--allow <folder>', 'let the program reach files outside the working folder', collect);
  addCompileOptions(addCoreOptions(command))
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: Flags) => {
      const trace = flags.trace || flags.traceFunction ? new TraceWriter(writeTrace) : undefined;
      const result = simulate({
        ...compileOptionsOf(flags),
        ...coreOptionsOf(flags),
        files,
        args,
        realStreams: true,
        keepAssembly: !(flags.summary || flags.timePasses || flags.printAfter),
        interpret: flags.interpret,
        maxCycles: flags.maxCycles,
        stressSeed: flags.stress,
        inputPins: flags.inputPins,
        timing: flags.timing,
        stepPower: flags.stepPower,
        countClasses: flags.summary || flags.stats ? {} : undefined,
        interruptSeed: flags.interrupts,
        allowedFolders: flags.allow,
        profileLoops: flags.profile,
        onIssue: trace?.add,
        tracedFunctions: flags.traceFunction,
      });
      trace?.flush();
      printFindings(result, { ...flags, warningsAreErrors: false });
      process.stderr.write(describeEnding(result) + describeUntraced(result, flags.traceFunction ?? []));
      if (flags.summary && result.built) process.stderr.write(runSummary(result));
      if (flags.profile && result.statistics) process.stderr.write(profileText(result.statistics));
      if (flags.stats === '-' && result.built) process.stdout.write(statisticsJson(result));
      else if (flags.stats && result.built) writeAtomically(flags.stats, statisticsJson(result));
      process.exitCode = result.exitCode;
    });
}
