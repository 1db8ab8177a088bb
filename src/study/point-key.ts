/** Names a point by everything that its outcome depends on. */
import { closeSync, openSync, readSync } from 'node:fs';
import { compilerFingerprint, digest } from '../driver/cache.js';
import { beginCompilation } from '../driver/compilation.js';
import { compileSource } from '../driver/compile.js';
import { machineKey } from '../driver/machine-key.js';
import { kindOf, readInput } from '../driver/options.js';
import { targetOf } from '../driver/targets.js';
import type { Machine } from '../machine/machine.js';
import { InputError, inputError } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';
import { describeFileError } from '../support/source-text.js';
import type { Point, Program } from './point.js';

export function filesOf({ files, input, data = [] }: Program): string[] {
  return [...files, ...(input === undefined ? [] : [input]), ...data];
}

/** In pieces, because a data file may be large. Throws an `InputError`. */
export function fileDigest(file: string): string {
  const piece = Buffer.allocUnsafe(1 << 16);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    let soFar = '';
    for (let count = readSync(descriptor, piece); count > 0; count = readSync(descriptor, piece)) {
      soFar = digest(soFar, piece.subarray(0, count));
    }
    return soFar;
  } catch (error) {
    throw inputError(`cannot read '${file}': ${describeFileError(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Of a program's description, its files and the headers that they include. */
export function contentKey(program: Program, headers: readonly string[]): string {
  const files = [...filesOf(program), ...new Set(headers)];
  return digest(
    compilerFingerprint(),
    JSON.stringify({ ...program, name: '' }),
    ...files.flatMap((file) => [file, fileDigest(file)]),
  );
}

/** Equal for machines on which a C program means the same. */
export function dialectKey(machine: Machine): string {
  const target = targetOf(machine);
  return JSON.stringify([target.macros(machine), target.layout(machine)]);
}

export function pointKey({ program: _, machine, ...settings }: Point, content: string): string {
  return digest('point', content, machineKey(machine), JSON.stringify(settings));
}

/** Nothing, where the preprocessor refuses the program. */
function findContentKey({ program, machine, options }: Point): string {
  try {
    const compilation = beginCompilation({ ...options, machine });
    for (const file of program.files) {
      if (kindOf(file) === 'c') compileSource(compilation, readInput(file), 'preprocessed');
    }
    return contentKey(program, compilation.findings.includedFiles);
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}

/** Finds keys without compiling: each program is preprocessed once for all the machines that define the same macros. */
export function keyFinder(): (point: Point) => string | undefined {
  const contents = new Map<string, string>();
  return (point) => {
    const { program, machine, options } = point;
    const seen = JSON.stringify([program, dialectKey(machine), options]);
    const content = getOrMake(contents, seen, () => findContentKey(point));
    return content === '' ? undefined : pointKey(point, content);
  };
}
