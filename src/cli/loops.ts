/** `epicc loops`: explains each loop's schedule. */
import type { Command } from 'commander';
import { explainLoops } from '../driver/explain.js';
import { loopsJson, loopsText } from '../report/loops-text.js';
import { addCompileOptions, type CompileFlags, compileOptionsOf } from './compile-options.js';
import { EXIT_BAD_INPUT, printFindings } from './findings.js';

const EXAMPLES = `
Examples:
  epicc loops loop.c
  epicc loops -O3 --set FLOAT_LATENCY=6 --json loop.c`;

export function registerLoopsCommand(program: Command): void {
  const command = program
    .command('loops')
    .description("explain each loop's schedule")
    .argument('<file...>', 'C or Lcode (.lc)')
    .option('--json', 'print JSON');
  addCompileOptions(command)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: CompileFlags & { readonly json?: boolean }) => {
      const findings = explainLoops(files, compileOptionsOf(flags));
      if (printFindings(findings, flags)) process.exitCode = EXIT_BAD_INPUT;
      else process.stdout.write((flags.json ? loopsJson : loopsText)(findings.loops));
    });
}
