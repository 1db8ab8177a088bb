/** What `cc` does: turns input files into output files. It writes nothing, so that an error can lose nothing. */
import { basename, resolve } from 'node:path';
import { inputError } from '../support/diagnostics.js';
import { packageFile } from '../support/package-files.js';
import { encodeText } from '../support/source-text.js';
import type { LinkOptions } from './binutils.js';
import { beginCompilation, type Compilation, type Findings, mapReportingAll } from './compilation.js';
import { compileSource, type OutputKind } from './compile.js';
import { buildImage, formatOfName } from './images.js';
import { type CompileOptions, readInput } from './options.js';

export type Product = OutputKind | 'object' | 'executable';

export interface DependencyOptions {
  readonly file?: string;
  readonly target?: string;
  /** Adds an empty rule for each header, so that `make` goes on when one is deleted. */
  readonly phony?: boolean;
}

export interface BuildRequest extends LinkOptions {
  readonly files: readonly string[];
  readonly product: Product;
  /** `-` is standard output. */
  readonly output?: string;
  /** Asks for a Makefile rule beside each output. */
  readonly dependencies?: DependencyOptions;
}

export interface OutputFile {
  readonly file: string;
  readonly content: Uint8Array;
  readonly executable?: boolean;
}

function withEnding(file: string, ending: string): string {
  return file.replace(/(\.[^./]*)?$/, ending);
}

function defaultOutput(input: string, product: Product): string {
  if (product !== 'assembly' && product !== 'object') return '-';
  return input === '-' && product === 'assembly'
    ? '-'
    : withEnding(basename(input), product === 'object' ? '.o' : '.s');
}

function makeRule(input: string, output: string, headers: readonly string[], options: DependencyOptions): OutputFile {
  const escaped = (file: string): string => file.replace(/[\s#:]/g, '\\$&').replaceAll('$', '$$$$');
  const own = [...new Set(headers)].filter((header) => !header.startsWith(packageFile('libc'))).map(escaped);
  const rules = [`${options.target ?? escaped(output)}: ${[escaped(input), ...own].join(' ')}`];
  if (options.phony) for (const header of own) rules.push(`${header}:`);
  return { file: options.file ?? withEnding(output, '.d'), content: encodeText(`${rules.join('\n')}\n`) };
}

async function produce(compilation: Compilation, request: BuildRequest): Promise<OutputFile[]> {
  const { files, product, output, dependencies } = request;
  if (product === 'executable' && compilation.target.images) {
    const file = output ?? 'a.bin';
    return [{ file, content: buildImage(compilation, files, formatOfName(file), true) }];
  }
  // Starting other programs takes a library that is slow to load.
  const binutils = product === 'executable' || product === 'object' ? await import('./binutils.js') : undefined;
  if (binutils && product === 'executable') {
    return [
      { file: output ?? 'a.out', content: binutils.buildExecutable(compilation, files, request), executable: true },
    ];
  }
  return mapReportingAll(files, (input) => {
    const { includedFiles } = compilation.findings;
    const headersBefore = includedFiles.length;
    const file = output ?? defaultOutput(input, product);
    const content = binutils
      ? binutils.buildObject(compilation, input)
      : encodeText(compileSource(compilation, readInput(input), product as OutputKind));
    const rule = dependencies ? [makeRule(input, file, includedFiles.slice(headersBefore), dependencies)] : [];
    return [{ file, content }, ...rule];
  }).flat();
}

/** Throws an `InputError`. */
export async function build(request: BuildRequest, options: CompileOptions, findings: Findings): Promise<OutputFile[]> {
  const outputs = await produce(beginCompilation(options, findings), request);
  const inputs = new Set(request.files.map((file) => resolve(file)));
  const clash = outputs.find(({ file }) => file !== '-' && inputs.has(resolve(file)));
  if (clash) throw inputError(`the output '${clash.file}' is also an input`);
  return outputs;
}
