/** The programs in benchmarks/, named like `blas/daxpy`. */
import { readdirSync } from 'node:fs';
import { sep } from 'node:path';
import { inputError } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import { packageFile } from '../support/package-files.js';
import type { Program } from './point.js';

export function shippedSuite(): Program[] {
  return readdirSync(packageFile('benchmarks'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.c'))
    .map((file) => file.replaceAll(sep, '/'))
    .sort()
    .map((file) => ({
      name: file.slice(0, -'.c'.length),
      files: [packageFile('benchmarks', file)],
      measure: 'kernel',
    }));
}

/** One program, a kind such as `blas`, or `all`. Throws an `InputError`. */
export function benchmarksNamed(wanted: string): Program[] {
  const suite = shippedSuite();
  const namesOf = ({ name }: Program): string[] => [name, name.split('/')[0], 'all'];
  const found = suite.filter((program) => namesOf(program).includes(wanted));
  if (found.length === 0) throw inputError(unknownNameMessage('benchmark', wanted, new Set(suite.flatMap(namesOf))));
  return found;
}
