/** Profile feedback, from a run that counts to the code that the counts shape. Counts are worked out by hand. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { respellGccArguments } from '../../../src/cli/gcc-arguments.js';
import { compile, simulate } from '../../../src/index.js';
import { inTemporaryFolder } from '../../support/host-program.js';
import { kernelsOf, opcodesIn, optimize } from '../loop/support.js';

const PROGRAM = `
__attribute__((noipa)) int f(int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    switch (i % 10) { case 0: s += 7; break; case 1: case 2: s -= 1; break; }
  }
  return s;
}
int main(int argc, char **argv) { return argc > 5 ? 0 : f(30) + f(50); }`;

function profileOf(text, options = {}, runs = 1) {
  return inTemporaryFolder((workingFolder) => {
    const files = [{ file: 'test.c', text }];
    const results = Array.from({ length: runs }, () =>
      simulate({ files, workingFolder, profileGenerate: 'p', level: 1, verifyEach: true, ...options }),
    );
    return { file: 'p', text: readFileSync(join(workingFolder, 'p'), 'utf8'), exitCode: results[0].exitCode };
  });
}

const countsOf = ({ text }, name) =>
  [...text.matchAll(new RegExp(`^function \\S+ ${name} \\S+ (.*)`, 'gm'))].map((m) => m[1]);
const named = (module, wanted) => module.functions.find(({ name }) => name === wanted);
const messages = (text, profileUse) => compile({ file: 'test.c', text }, { profileUse, emit: 'lcode' }).diagnostics;
const profile = profileOf(PROGRAM);

describe('--profile-generate', () => {
  test('counts calls, branches and cases, and leaves the result alone', () => {
    expect(profile.exitCode).toBe(8 * (7 - 2));
    // Calls; the loop's test; the default and the three cases.
    expect(countsOf(profile, 'f')).toEqual(['2 80 2 56 8 8 8']);
    expect(countsOf(profile, 'main')).toEqual(['1 0 1']);
  });

  test.each([{ level: 0 }, { level: 3 }, { interpret: true }])('writes the same with %o', (options) => {
    expect(profileOf(PROGRAM, options).text).toBe(profile.text);
  });

  test('counts the handlers that run at exit, and every file of a program', () => {
    inTemporaryFolder((folder) => {
      const files = [
        { file: 'a b.c', text: '#include <stdlib.h>\nvoid g(void); int main(void) { atexit(g); g(); exit(3); }' },
        { file: 'other.c', text: 'void g(void) {}' },
      ];
      const profileGenerate = join(folder, 'outside');
      expect(simulate({ files, profileGenerate }).exitCode).toBe(3);
      expect(readFileSync(profileGenerate, 'utf8')).toMatch(
        /function other\.c g \w+ 2\nfunction a%20b\.c main \w+ 1\n/,
      );
    });
  });

  test('leaves a file that is no profile as it is', () => {
    inTemporaryFolder((workingFolder) => {
      writeFileSync(join(workingFolder, 'notes'), 'mine');
      const result = simulate({ files: [{ file: 'a.c', text: PROGRAM }], workingFolder, profileGenerate: 'notes' });
      expect(result.stderr).toContain("cannot write the profile 'notes'");
      expect(readFileSync(join(workingFolder, 'notes'), 'utf8')).toBe('mine');
    });
  });

  test('never takes the next argument for its file', () => {
    expect(respellGccArguments(['--profile-generate', 'a.c', '-fprofile-use=x'])).toEqual([
      '--profile-generate=epicc.profile',
      'a.c',
      '--profile-use=x',
    ]);
  });
});

describe('--profile-use', () => {
  test('sets calls, trips and weights, adding up the runs', () => {
    const f = named(optimize(PROGRAM, { profileUse: profileOf(PROGRAM, {}, 2), level: 1 }), 'f');
    expect(f.calls).toBe(4);
    expect(kernelsOf(f).map(({ trips }) => trips)).toEqual([40]);
    expect(kernelsOf(f)[0].weight).toBeCloseTo(40, 0);
  });

  test('does not unroll a loop of few trips', () => {
    const text = `__attribute__((noipa)) void f(int n, long *a) { for (int i = 0; i < n; i++) a[i] = 0x55; }
      int main(void) { static long a[9]; for (int i = 0; i < 9; i++) f(2, a); }`;
    const unrolling = (options) => kernelsOf(named(optimize(text, { level: 3, ...options }), 'f'))[0].unroll ?? 1;
    expect(unrolling({})).toBeGreaterThan(1);
    expect(unrolling({ profileUse: profileOf(text) })).toBe(1);
  });

  test('inlines the call that runs, and not the one in a loop that never does', () => {
    const body = Array.from({ length: 10 }, (_, i) => `x = (x ^ x >> ${i + 1}) + ${i};`).join('');
    const text = `unsigned g(unsigned x) { ${body} return x; }
      __attribute__((noipa)) unsigned often(unsigned x) { return g(x) + 1; }
      __attribute__((noipa)) unsigned never(unsigned x) { while (x > 9) x = g(x); return x; }
      int main(void) { unsigned s = never(0); for (int i = 0; i < 99; i++) s += often(i); return s & 1; }`;
    const calls = (module) => ['often', 'never'].map((name) => opcodesIn(...named(module, name).blocks).call ?? 0);
    expect(calls(optimize(text))).toEqual([1, 0]);
    expect(calls(optimize(text, { profileUse: profileOf(text) }))).toEqual([0, 1]);
  });

  test('keeps the branch round a long path that is rare, and converts it where it is common', () => {
    const text = (limit) => `__attribute__((noipa)) double f(int n, const int *a, double s) {
        for (int i = 0; i < n; i++) if (a[i] < ${limit}) s = ((s * s + 1) * s + 2) * 0.01;
        return s;
      }
      int main(void) { static int a[200]; for (int i = 0; i < 200; i++) a[i] = i; return f(200, a, 0) > 5; }`;
    const branches = (limit) => {
      const { loops } = compile({ file: 'test.c', text: text(limit) }, { profileUse: profileOf(text(limit)) });
      return !loops.find((loop) => loop.function === 'f').pipelined;
    };
    expect([branches(2), branches(198)]).toEqual([true, false]);
  });

  test('tests the dominant case of a switch first, and lays its path out first', () => {
    const cases = Array.from({ length: 12 }, (_, i) => `case ${i}: return g(${i}) + ${i * i};`).join('');
    const text = `__attribute__((noipa)) int g(int x) { return x; }
      __attribute__((noipa)) int f(int x) { switch (x) { ${cases} } return 0; }
      int main(void) { int s = 0; for (int i = 0; i < 50; i++) s += f(i < 40 ? 9 : i - 40); return s % 251; }`;
    const options = { files: [{ file: 'test.c', text }], profileUse: profileOf(text), verifyEach: true };
    const [entry] = named(optimize(text, options), 'f').blocks;
    expect(entry.ops.find(({ opcode }) => opcode === 'eq').srcs[1].value).toBe(9n);
    expect(entry.ops.at(-1).probability).toBeCloseTo(41 / 50, 2);
    expect(simulate(options).exitCode).toBe((40 * 90 + 45 + 285) % 251);
  });

  test('warns of a function that has changed, but not of a new comment or constant', () => {
    expect(messages(`/* moved */\n${PROGRAM.replace('7', '8')}`, profile)).toEqual([]);
    expect(messages(PROGRAM.replace('return s;', 'return s ? s : n;'), profile)).toMatchObject([
      { severity: 'warning', message: expect.stringContaining("stale: 'f' has changed"), position: { line: 2 } },
    ]);
    expect(messages('int other(void) { return 1; }', profile)[0].message).toContain("no counts for 'test.c'");
  });

  test.each([
    ['int main;', 1, 'this is not a profile'],
    ['epicc-profile 2\nend', 1, "version is '2'"],
    ['epicc-profile 1\nfunction a f 0 -1\nend', 2, "'-1' is not a count"],
    ['epicc-profile 1\nfunction a f 0 1', 2, 'cut short'],
    ['epicc-profile 1\nfunction a f\nend', 2, 'needs a file, a name'],
  ])('refuses %j', (text, line, message) => {
    expect(messages(PROGRAM, { file: 'p', text })).toMatchObject([
      { severity: 'error', message: expect.stringContaining(message), position: { file: 'p', line } },
    ]);
  });

  test.each(['0', '1', '18446744073709551615'])('compiles rightly where every count is %s', (count) => {
    const text = profile.text.replace(/(?<=^function \S+ \S+ \S+ ).*/gm, (counts) => counts.replace(/\d+/g, count));
    const files = [{ file: 'test.c', text: PROGRAM }];
    expect(simulate({ files, level: 3, verifyEach: true, profileUse: { file: 'p', text } }).exitCode).toBe(40);
  });
});
