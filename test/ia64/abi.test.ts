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
