import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { judge } from '../../scripts/conformance/judge.js';
import { csmithSuite, suiteIn } from '../../scripts/conformance/suites.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { writeFiles } from './harness.js';

const RUN = { level: 0, machine: 'itanium2', interpret: true, maxCycles: 100_000 } as const;

function verdicts(files: Record<string, string>) {
  return inTemporaryFolder((folder) => {
    writeFiles(join(folder, 'suite'), files);
    const { cases } = suiteIn(join(folder, 'suite'));
    return Object.fromEntries(cases.map((one) => [one.name, judge(one, { ...RUN, cacheFolder: folder }).verdict]));
  });
}

it('classes torture programs, and obeys their directives', { timeout: 120_000 }, () => {
  expect(
    verdicts({
      '20000112-1.c': '/* { dg-options "-DSTATUS=0" } */ int main() { return STATUS; }',
      'aborts.c': 'int main() { __builtin_abort(); }',
      'complex.c': '_Complex double z; int main() {}',
      'endless.c': 'int main() { for (;;); }',
      'mapped.c': '/* { dg-require-effective-target mmap } */',
      'rejected.c': 'int main() { return missing; }',
    }),
  ).toEqual({
    '20000112-1': 'pass',
    aborts: 'wrong',
    complex: 'refused',
    endless: 'timed out',
    mapped: 'not applicable',
    rejected: 'wrong',
  });
});

it("compares other programs with the host's build", { timeout: 120_000 }, () => {
  const differs = 'int main() {\n#ifdef __epicc__\nputs("x");\n#endif\n}';
  expect(verdicts({ 'same.c': 'int main() { puts("x"); return 3; }', 'differs.c': differs })).toEqual({
    same: 'pass',
    differs: 'wrong',
  });
});

const CSMITH_INCLUDE = '/usr/include/csmith';

it.skipIf(!process.env.CI && !existsSync(CSMITH_INCLUDE))(
  "gives the host's checksums for Csmith programs",
  { timeout: 600_000 },
  () => {
    inTemporaryFolder((cacheFolder) => {
      for (const one of csmithSuite(2, 1, CSMITH_INCLUDE).cases) {
        for (const level of [0, 2] as const) {
          expect(judge(one, { ...RUN, level, interpret: false, maxCycles: 1e9, cacheFolder }), one.name).toEqual({
            verdict: 'pass',
          });
        }
      }
    });
  },
);
