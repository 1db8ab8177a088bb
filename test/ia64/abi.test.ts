/** epicc's code and GCC's call each other both ways. The host's build of both sides says what they must print. */
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { once } from '../../src/support/memo.js';
import { packageFile } from '../../src/support/package-files.js';
import { hasSki, outputOnSki, run } from '../support/engines.js';
import { inTemporaryFolder, runOnHost } from '../support/host-program.js';

const [side, gccSide] = ['side.c', 'gcc-side.s'].map((name) => packageFile('test', 'ia64', 'abi', name));

const expected = once(() =>
  inTemporaryFolder((folder) => {
    const peer = join(folder, 'peer.o');
    execaSync('gcc', ['-w', '-c', '-DPEER', side, '-o', peer]);
    return runOnHost(side, '', [peer]).stdout;
  }),
);

test.each([0, 2])('on the simulator at -O%i', (level) => {
  expect(run([side, gccSide], { level }).stdout).toBe(expected());
});

if (hasSki) test('linked, on Ski', () => expect(outputOnSki([side, gccSide])).toBe(expected()));

test('a function with only floating parameters works when its caller has no output registers', () => {
  const caller = {
    file: 'caller.s',
    text: `.global main
      main: alloc r32 = ar.pfs, 0, 2, 0, 0
      mov r33 = b0
      mov f8 = f1 ;;
      br.call.sptk b0 = whole ;;
      mov ar.pfs = r32
      mov b0 = r33
      br.ret.sptk b0 ;;`,
  };
  const text = '__attribute__((noipa)) int less(int x) { return x - 1; } int whole(double x) { return less(x); }';
  run([caller, { file: 'callee.c', text }]);
});
