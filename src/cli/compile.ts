/** `epicc FILE...`: compiles as `cc` does. */
import { type Command, Option } from 'commander';
import { build, type OutputFile, type Product } from '../driver/build.js';
import { newFindings } from '../driver/compilation.js';
import { InputError } from '../support/diagnostics.js';
import { writeAtomically } from '../support/write-file.js';
import { addCompileOptions, type CompileFlags, compileOptionsOf } from './compile-options.js';
import { EXIT_BAD_INPUT, printFindings } from './findings.js';

interface Flags extends CompileFlags {
  readonly E?: boolean;
  readonly S?: boolean;
  readonly c?: boolean;
  readonly o?: string;
  readonly emit?: 'lcode' | 'mcode';
  readonly dependencies?: boolean;
  readonly dependencyFile?: string;
  readonly dependencyTarget?: string;
  readonly phonyDependencies?: boolean;
}

const EXAMPLES = `
Examples:
  epicc -S loop.c -o -              print the assembly
  epicc -O3 main.c util.c -o prog   link a static IA-64 executable
  epicc run main.c -- input.txt     compile and simulate
  epicc loops loop.c                explain each loop's schedule`;

function productOf({ E, S, c, emit }: Flags): Product {
  if (E) return 'preprocessed';
  return emit ?? (S ? 'assembly' : c ? 'object' : 'executable');
}

function write({ file, content, executable }: OutputFile): void {
  if (file === '-') process.stdout.write(content);
  else writeAtomically(file, content, executable ? 0o777 : 0o666);
}

async function compileFiles(files: string[], flags: Flags, command: Command): Promise<void> {
  if (files.length === 0) command.help({ error: true });
  const product = productOf(flags);
  if (files.length > 1 && product !== 'executable' && flags.o !== undefined && flags.o !== '-') {
    command.error('error: -o names one file, but each input has an output of its own');
  }
  const rule = { file: flags.dependencyFile, target: flags.dependencyTarget, phony: flags.phonyDependencies };
  const links = { libraries: flags.l, libraryFolders: flags.L };
  const request = { files, product, output: flags.o, dependencies: flags.dependencies ? rule : undefined, ...links };
  const findings = newFindings();
  const outputs = await build(request, compileOptionsOf(flags), findings).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    findings.diagnostics.push(...error.diagnostics);
    return [];
  });
  if (printFindings(findings, flags)) process.exitCode = EXIT_BAD_INPUT;
  else outputs.forEach(write);
}

export function registerCompileCommand(program: Command): void {
  program
    .argument('[file...]', 'C, Lcode (.lc), assembly (.s) or objects (.o, .a)')
    .option('-E', 'only preprocess')
    .option('-S', 'compile to assembly')
    .option('-c', 'compile to object files')
    .option('-o <file>', 'the output; - is standard output')
    .addOption(new Option('--emit <form>', 'print an intermediate form').choices(['lcode', 'mcode']));
  for (const flags of [
    '--dependencies',
    '--dependency-file <file>',
    '--dependency-target <name>',
    '--phony-dependencies',
  ]) {
    program.addOption(new Option(flags).hideHelp());
  }
  addCompileOptions(program).addHelpText('after', EXAMPLES).action(compileFiles);
}
