import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failureFile, fuzz } from './fuzz.js';

function save(failure) {
  const file = join(mkdtempSync(join(tmpdir(), 'epicc-fuzz-')), 'failure.c');
  writeFileSync(file, failureFile(failure));
  return `${file}: ${failure.problem}`;
}

test('generated loops print what the host prints, at -O2 and -O3', () => {
  const configurations = [{ level: 2 }, { level: 3 }] as const;
  const { kernels, failure } = fuzz({ seed: 2, runs: 6, kernels: 10, configurations, shrinkSteps: 40 });
  expect(failure && save(failure)).toBeUndefined();
  expect(kernels).toBeGreaterThan(20);
});
