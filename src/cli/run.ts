/** `epicc run`: compiles, links and simulates a program. */
import { type Command, Option } from 'commander';
import { simulate } from '../driver/simulate.js';
import { describeEnding, runSummary, statisticsJson } from '../report/run-text.js';
import { writeAtomically } from '../support/write-file.js';
import { wholeNumber } from './argument-parsers.js';
import { addCompileOptions, type CompileFlags, collect, compileOptionsOf } from './compile-options.js';
import { printFindings } from './findings.js';

interface Flags extends CompileFlags {
  readonly stats?: string;
  readonly summary?: boolean;
  readonly maxCycles?: number;
  readonly interpret?: boolean;
  readonly timing?: 'ideal' | 'full';
  readonly stress?: number;
  readonly allow?: string[];
}

const EXAMPLES = `
Examples:
  epicc run prog.c -- input.txt 100
  epicc run --summary -O3 -m itanium1 prog.c
  epicc run --stats stats.json gcc-output.s`;

/** `args` are the program's own, from after `--`. */
export function registerRunCommand(program: Command, args: readonly string[]): void {
  const command = program
    .command('run')
    .description('compile, link and simulate a program')
    .usage('[options] <file...> [-- <argument>...]')
    .argument('<file...>', 'C, Lcode (.lc) or assembly (.s)')
    .option('--summary', "afterwards, print the loops' IIs and the functions' cycles on standard error")
    .option('--stats <file>', 'write cycles, stalls and functions as JSON')
    .option('--max-cycles <n>', 'stop with status 124 after this many', wholeNumber(1, Number.MAX_SAFE_INTEGER))
    .addOption(
      new Option('--timing <model>', 'full adds caches, branch prediction and other stalls to ideal').choices([
        'ideal',
        'full',
      ]),
    )
    .addOption(new Option('--core <kind>', 'how instructions issue').choices(['vliw']))
    .option('--interpret', 'run the Lcode instead of the assembly')
    .option('--stress <seed>', 'fail speculative loads at random, to run recovery code', wholeNumber(0, 2 ** 31 - 1))
    .option('--allow <folder>', 'let the program reach files outside the working folder', collect);
  addCompileOptions(command)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: Flags) => {
      const result = simulate({
        ...compileOptionsOf(flags),
        files,
        args,
        realStreams: true,
        interpret: flags.interpret,
        maxCycles: flags.maxCycles,
        stressSeed: flags.stress,
        timing: flags.timing,
        allowedFolders: flags.allow,
      });
      printFindings(result, { ...flags, warningsAreErrors: false });
      process.stderr.write(describeEnding(result));
      if (flags.summary && result.built) process.stderr.write(runSummary(result));
      if (flags.stats === '-' && result.built) process.stdout.write(statisticsJson(result));
      else if (flags.stats && result.built) writeAtomically(flags.stats, statisticsJson(result));
      process.exitCode = result.exitCode;
    });
}
