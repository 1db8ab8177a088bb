/** Measures the errors of the mathematics against libquadmath. LIBC_SAMPLES sets the count, and prints the table. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { HOST_HAS_F80, inTemporaryFolder, runOnHost } from '../support/host-program.js';

const { LIBC_SAMPLES } = process.env;
const SAMPLES = Number(LIBC_SAMPLES ?? 80);
const source = (name: string): string => join(import.meta.dirname, 'accuracy', name);

test.runIf(HOST_HAS_F80)(
  'float and double are all but correctly rounded, and long double is within 1 ulp',
  { timeout: 0 },
  () => {
    const samples = inTemporaryFolder((workingFolder) => {
      const args = [String(SAMPLES), 'samples.bin'];
      const { exitCode, fault, diagnostics } = simulate({
        files: [source('samples.c')],
        level: 0,
        interpret: true,
        args,
        workingFolder,
      });
      expect({ exitCode, fault, diagnostics }).toEqual({ exitCode: 0, diagnostics: [] });
      return readFileSync(join(workingFolder, 'samples.bin'));
    });
    const table = runOnHost(source('judge.c'), samples, ['-lquadmath']).stdout;
    if (LIBC_SAMPLES) console.log(table);
    const rows = table
      .trim()
      .split('\n')
      .map((line) => line.split(' '));
    expect(rows.map(([, , count]) => Number(count))).toEqual(Array(87).fill(SAMPLES));
    expect(rows.filter(([, format, , worst]) => !(Number(worst) <= (format === 'long' ? 1 : 0.501)))).toEqual([]);
  },
);
