/** Interprets a program after each Lcode pass, and names the first pass that changes what it does. */
import { Command } from 'commander';
import { beginCompilation, type Compilation } from '../src/driver/compilation.js';
import { readModule } from '../src/driver/compile.js';
import { type CompileOptions, readInput } from '../src/driver/options.js';
import { runLcodePasses } from '../src/driver/run-passes.js';
import { interpretModules } from '../src/driver/simulate.js';
import type { Module } from '../src/lcode/ir.js';
import { printFunction } from '../src/lcode/printer.js';
import type { OptimizationLevel } from '../src/opt/pass.js';
import { InputError } from '../src/support/diagnostics.js';
import { createKernel } from '../src/system/kernel.js';
import { disabledPass, EXIT_USAGE, optimizationLevel, positiveNumber } from './script-options.js';

interface Flags {
  readonly machine: string;
  readonly O: OptimizationLevel;
  readonly f: string[];
  readonly I: string[];
  readonly D: string[];
  readonly maxOperations: number;
  readonly show?: boolean;
}

class BadPass extends Error {}

function behaviour(compilation: Compilation, modules: readonly Module[], maxCycles: number): string {
  let output = '';
  const write = (_descriptor: number, bytes: Uint8Array): void => {
    output += Buffer.from(bytes).toString('latin1');
  };
  const kernel = createKernel({ streams: { input: Buffer.alloc(0), write } });
  const { exitCode, fault } = interpretModules(compilation, modules, { args: ['program'], kernel, maxCycles });
  kernel.close();
  return `status ${exitCode}${fault ? ` (${fault.message})` : ''}, output ${JSON.stringify(output)}`;
}

function optionsFrom({ machine, O, f, I, D }: Flags): CompileOptions {
  const macros = D.map((define) => ({ define }));
  // Fusing rightly changes the last bits of results.
  return { machine, level: O, disabled: f, includeFolders: I, macros, contract: false, verifyEach: true };
}

function search(files: readonly string[], flags: Flags): void {
  const compilation = beginCompilation(optionsFrom(flags));
  const modules = files.map((file) => readModule(compilation, readInput(file)));
  const expected = behaviour(compilation, modules, flags.maxOperations);
  for (const module of modules) {
    const snapshot = (): Map<string, string> =>
      new Map(module.functions.map((func) => [func.name, printFunction(func)]));
    let before = snapshot();
    runLcodePasses(compilation, module, (pass) => {
      const after = snapshot();
      const changed = [...after.keys()].filter((name) => before.get(name) !== after.get(name));
      const found = changed.length > 0 ? behaviour(compilation, modules, flags.maxOperations) : expected;
      if (found !== expected) {
        const listings = flags.show
          ? changed.map((name) => `; before\n${before.get(name)}; after\n${after.get(name)}`)
          : [];
        const summary = `${pass} changes what ${module.file} does, in one of: ${changed.join(', ')}`;
        throw new BadPass([summary, `before: ${expected}`, `after:  ${found}`, ...listings].join('\n'));
      }
      before = after;
    });
  }
}

const collect = (text: string, earlier: readonly string[]): string[] => [...earlier, text];
const command = new Command('find-bad-pass')
  .description('Names the first Lcode pass that changes the output or status of a program. Exits 1 if there is one.')
  .argument('<files...>', "the program's C or Lcode files")
  .option('-m, --machine <name>', 'the machine to compile for', 'itanium2')
  .option('-O <level>', 'the optimisation level', optimizationLevel, 2)
  .option('-f <no-pass>', 'a pass to leave out', disabledPass, [])
  .option('-I <folder>', 'a folder of headers', collect, [])
  .option('-D <macro>', 'a macro to define', collect, [])
  .option('--max-operations <count>', 'where a run counts as endless', positiveNumber, 2_000_000_000)
  .option('--show', 'prints the changed functions, before and after')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_USAGE))
  .parse();

try {
  search(command.args, command.opts<Flags>());
  console.log('no pass changes what the program does');
} catch (error) {
  if (!(error instanceof BadPass || error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
