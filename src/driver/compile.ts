/** From one C or Lcode file to preprocessed C, Lcode, Mcode or assembly. */
import type { FrontendOptions } from '../frontend/options.js';
import { preprocessToText, translate } from '../frontend/translate.js';
import type { Module } from '../lcode/ir.js';
import { parseModule } from '../lcode/parser.js';
import { printModule } from '../lcode/printer.js';
import { verifyModule } from '../lcode/verifier.js';
import { type Diagnostic, InputError, InternalError, inputError } from '../support/diagnostics.js';
import { packageFile } from '../support/package-files.js';
import type { SourceText } from '../support/source-text.js';
import { generateCode } from './back-end.js';
import { beginCompilation, type Compilation, type Findings, newFindings, reportingInputErrors } from './compilation.js';
import type { Translation } from './link-errors.js';
import { type CompileOptions, type Input, kindOf, readInput } from './options.js';
import { addProfileFeedback } from './profile-feedback.js';
import { runLcodePasses, runStep } from './run-passes.js';

export type OutputKind = 'preprocessed' | 'lcode' | 'mcode' | 'assembly';

export interface CompileResult extends Findings {
  /** Absent where there are errors. */
  readonly output?: string;
}

function frontendOptions({ options, target, machine, context }: Compilation): FrontendOptions {
  return {
    layout: context.layout,
    targetMacros: target.macros(machine),
    macros: options.macros ?? [],
    includeFolders: options.includeFolders ?? [],
    systemFolders: [packageFile('libc', 'include')],
    forcedIncludes: options.forcedIncludes ?? [],
    standard: options.standard,
    optimize: context.options.level > 0,
    fastMath: context.options.fastMath,
    wrapv: options.wrapv ?? false,
    strictAliasing: options.strictAliasing ?? true,
    builtins: options.builtins ?? true,
  };
}

function accept<T>(
  { findings }: Compilation,
  product: T | undefined,
  { diagnostics, includedFiles }: { diagnostics: Diagnostic[]; includedFiles: string[] },
): T {
  if (product === undefined) throw new InputError(diagnostics);
  findings.diagnostics.push(...diagnostics);
  findings.includedFiles.push(...includedFiles);
  return product;
}

function readLcode(compilation: Compilation, source: SourceText): Module {
  const module = parseModule(source);
  const position = { file: source.file, line: 1, column: 1 };
  const { pointer, longDouble } = compilation.context.layout;
  if (module.layout.pointer !== pointer || module.layout.longDouble !== longDouble) {
    throw inputError(`this Lcode is for other type sizes than those of '${compilation.machine.name}'`, position);
  }
  return module;
}

function readPlainModule(compilation: Compilation, source: SourceText): Module {
  const kind = kindOf(source);
  if (kind === 'lcode') return runStep(compilation, 'front-end', source.file, () => readLcode(compilation, source));
  if (kind !== 'c') throw inputError(`'${source.file}' is neither C nor Lcode`);
  const result = runStep(compilation, 'front-end', source.file, () => translate(source, frontendOptions(compilation)));
  const module = accept(compilation, result.module, result);
  const [problem] = compilation.options.verifyEach ? verifyModule(module) : [];
  if (problem) throw new InternalError(`after front-end, on '${source.file}': ${problem}`);
  return module;
}

/** The Lcode of a file, before any pass, with a profile's counters or counts where they are asked for. */
export function readModule(compilation: Compilation, source: SourceText): Module {
  const module = readPlainModule(compilation, source);
  for (const warning of addProfileFeedback(module, compilation.options)) compilation.findings.diagnostics.push(warning);
  return module;
}

export function optimizedModule(compilation: Compilation, source: SourceText): Module {
  const module = readModule(compilation, source);
  runLcodePasses(compilation, module);
  return module;
}

/** Throws an `InputError`. */
export function compileSource(compilation: Compilation, source: SourceText, emit: OutputKind = 'assembly'): string {
  switch (emit) {
    case 'preprocessed': {
      const result = preprocessToText(source, frontendOptions(compilation));
      return accept(compilation, result.text, result);
    }
    case 'lcode':
      return printModule(optimizedModule(compilation, source));
    case 'mcode':
    case 'assembly':
      return generateCode(compilation, readModule(compilation, source), emit);
  }
}

/** An assembly file as it is; C or Lcode compiled. */
export function toAssembly(compilation: Compilation, input: Input): Translation {
  if (kindOf(input) === 'object') throw inputError(`'${input}' is an object file, not C, Lcode or assembly`);
  const source = readInput(input);
  if (kindOf(source) === 'assembly') return { source, assembly: source };
  return { source, assembly: { file: `${source.file}.s`, text: compileSource(compilation, source) } };
}

/** Compiles one file, to assembly unless `emit` says otherwise. Errors in the input come back as diagnostics. */
export function compile(input: Input, options: CompileOptions & { readonly emit?: OutputKind } = {}): CompileResult {
  const findings = newFindings();
  const output = reportingInputErrors(findings, () =>
    compileSource(beginCompilation(options, findings), readInput(input), options.emit),
  );
  return { ...findings, output };
}
