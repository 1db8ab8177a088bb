/** `epicc loops`: explains each loop's schedule. */
import { type Command, Option } from 'commander';
import { explainLoops } from '../driver/explain.js';
import { loopsPage } from '../report/html/loops-page.js';
import { kernelsText } from '../report/kernel-text.js';
import { loopsJson, loopsText } from '../report/loops-text.js';
import { addCompileOptions, type CompileFlags, compileOptionsOf } from './compile-options.js';
import { EXIT_BAD_INPUT, printFindings } from './findings.js';
import { deliver, htmlOption } from './html-option.js';

interface Flags extends CompileFlags {
  readonly json?: boolean;
  readonly kernel?: boolean;
  readonly html?: string;
}

const EXAMPLES = `
Examples:
  epicc loops --kernel loop.c
  epicc loops --html loop.html loop.c
  epicc loops -O3 --set FLOAT_LATENCY=6 --json loop.c`;

export function registerLoopsCommand(program: Command): void {
  const command = program
    .command('loops')
    .description("explain each loop's schedule")
    .argument('<file...>', 'C or Lcode (.lc)')
    .addOption(new Option('--kernel', 'draw each kernel as cycles by units').conflicts('json'))
    .addOption(htmlOption())
    .option('--json', 'print JSON');
  addCompileOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: Flags) => {
      const findings = explainLoops(files, compileOptionsOf(flags));
      if (printFindings(findings, flags)) {
        process.exitCode = EXIT_BAD_INPUT;
        return;
      }
      const report = (flags.json ? loopsJson : loopsText)(findings.loops) + (flags.kernel ? kernelsText(findings) : '');
      await deliver(flags.html, [...files, ...findings.includedFiles], () => loopsPage(findings, files), report);
    });
}
