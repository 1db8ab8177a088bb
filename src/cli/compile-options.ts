/** The options of every command that compiles C. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CompileOptions } from '../driver/options.js';
import { optionalPassNames, passNames } from '../driver/pass-names.js';
import { DEFAULT_PROFILE } from '../driver/profile-feedback.js';
import type { MacroOption } from '../frontend/options.js';
import type { Settings } from '../machine/format.js';
import type { OptimizationLevel } from '../opt/pass.js';
import { SCHEDULER_NAMES, type SchedulerName } from '../schedule/modulo-problem.js';
import { nearestName, unknownNameMessage } from '../support/nearest-name.js';
import { setOption, wholeNumber } from './argument-parsers.js';

/** As the parser gives them. */
export interface CompileFlags {
  readonly machine?: string;
  readonly set?: Settings;
  readonly O?: OptimizationLevel;
  readonly f?: CompileOptions;
  readonly scheduler?: SchedulerName;
  readonly hazards?: CompileOptions['hazards'];
  readonly profileGenerate?: string;
  readonly profileUse?: string;
  readonly I?: string[];
  readonly macros?: MacroOption[];
  readonly include?: string[];
  readonly std?: string;
  readonly w?: boolean;
  readonly warningsAreErrors?: boolean;
  readonly printAfter?: string[];
  readonly timePasses?: boolean;
  readonly verifyEach?: boolean;
  readonly l?: string[];
  readonly L?: string[];
}

const LANGUAGE_FLAGS: Readonly<Record<string, CompileOptions>> = {
  'fast-math': { fastMath: true },
  'no-fast-math': { fastMath: false },
  'fp-contract=off': { contract: false },
  'fp-contract=on': { contract: true },
  'fp-contract=fast': { contract: true },
  wrapv: { wrapv: true },
  'no-wrapv': { wrapv: false },
  'no-strict-overflow': { wrapv: true },
  'strict-aliasing': { strictAliasing: true },
  'no-strict-aliasing': { strictAliasing: false },
  'prefetch-loop-arrays': { prefetch: true },
  'no-prefetch-loop-arrays': { prefetch: false },
  builtin: { builtins: true },
  'no-builtin': { builtins: false },
  freestanding: { builtins: false },
};

const GCC_PASS_NAMES: Readonly<Record<string, string>> = {
  'unroll-loops': 'unroll',
  'inline-functions': 'inline',
  'modulo-sched': 'pipeline',
  'if-conversion': 'if-convert',
};

/** GCC's flags that leave the meaning of a program alone. */
const HARMLESS_FLAGS =
  /^((no-)?(pic|PIC|pie|PIE|common|plt|omit-frame-pointer|math-errno|trapping-math|ident|lto|(function|data)-sections|(asynchronous-)?unwind-tables|(tree|diagnostics|align|stack-protector|visibility|message|schedule|modulo-sched-|unroll-all|peel).*)|signed-char|hosted)$/;

function applyFlag(flag: string, earlier: CompileOptions = {}): CompileOptions {
  if (Object.hasOwn(LANGUAGE_FLAGS, flag)) return { ...earlier, ...LANGUAGE_FLAGS[flag] };
  if (flag.startsWith('no-builtin-')) return { ...earlier, builtins: false };
  const written = flag.replace(/^no-/, '');
  const pass = Object.hasOwn(GCC_PASS_NAMES, written) ? GCC_PASS_NAMES[written] : written;
  if (optionalPassNames().includes(pass)) {
    const others = (earlier.disabled ?? []).filter((name) => name !== pass);
    return { ...earlier, disabled: written === flag ? others : [...others, pass] };
  }
  if (HARMLESS_FLAGS.test(flag)) return earlier;
  const nearest = nearestName(flag, [
    ...Object.keys(LANGUAGE_FLAGS),
    ...optionalPassNames().map((name) => `no-${name}`),
  ]);
  throw new InvalidArgumentError(`-f${flag} is not supported.${nearest ? ` Did you mean -f${nearest}?` : ''}`);
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function collectPass(name: string, earlier: string[] = []): string[] {
  if (!passNames().includes(name)) throw new InvalidArgumentError(unknownNameMessage('pass', name, passNames()));
  return collect(name, earlier);
}

export function addCompileOptions(command: Command): Command {
  // -D and -U act in the order given, so they share one list.
  const addMacro = (macro: MacroOption): void => {
    command.setOptionValue('macros', [...(command.getOptionValue('macros') ?? []), macro]);
  };
  return command
    .option('-m, --machine <name|file>', 'the machine to compile for (default: itanium2)')
    .addOption(setOption())
    .option('-O <level>', 'optimisation level, 0 to 3 (default: 2)', wholeNumber(0, 3))
    .option('-f <flag>', '-fno-PASS, -ffast-math, -ffp-contract=off, -fwrapv, -fno-strict-aliasing', applyFlag)
    .addOption(new Option('--scheduler <name>', 'the modulo scheduler').choices(SCHEDULER_NAMES))
    .addOption(new Option('--hazards <kind>', "what answers the schedulers' queries").choices(['tables', 'automata']))
    .option('--profile-generate [=file]', `count branches; the program appends them to the file (${DEFAULT_PROFILE})`)
    .option('--profile-use [=file]', 'optimise by those counts')
    .option('-I <folder>', 'search a folder for headers', collect)
    .option('-D <name[=value]>', 'define a macro', (define) => addMacro({ define }))
    .option('-U <name>', 'undefine a macro', (undefine) => addMacro({ undefine }))
    .option('--include <file>', 'read a header first (also -include)', collect)
    .option('--std <standard>', 'the dialect of C (also -std=)')
    .option('-l <name>', 'link an archive; the C library needs none', collect)
    .option('-L <folder>', 'search a folder for archives', collect)
    .option('-w', 'print no warnings')
    .addOption(new Option('--warnings-are-errors').hideHelp())
    .option('--print-after <pass>', 'print the code after a pass', collectPass)
    .option('--time-passes', 'print the time that each pass took')
    .option('--verify-each', 'verify the Lcode after each pass');
}

export function compileOptionsOf(flags: CompileFlags): CompileOptions {
  const { machine, scheduler, hazards, macros, printAfter, verifyEach } = flags;
  return {
    ...flags.f,
    ...{ machine, scheduler, hazards, macros, printAfter, verifyEach },
    profileGenerate: flags.profileGenerate,
    profileUse: flags.profileUse,
    settings: flags.set,
    level: flags.O,
    includeFolders: flags.I,
    forcedIncludes: flags.include,
    standard: flags.std,
  };
}
