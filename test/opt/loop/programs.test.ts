/** Each program in programs/ prints the same as on the host, at every trip count and overlap that it tries. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.js';
import { SYSCALLS } from '../../../src/system/process.js';
import { hostOutput } from '../../generator/host.js';
import { optimize, outputOf } from './support.js';

const folder = join(import.meta.dirname, 'programs');
const macros = [{ define: `OUTPUT(text,length)=__builtin_syscall(${SYSCALLS.write},1,(long)(text),length,0)` }];

describe.each(readdirSync(folder).filter((name) => name.endsWith('.c')))('%s', { timeout: 120_000 }, (name) => {
  const file = join(folder, name);
  const text = readFileSync(file, 'utf8');
  const expected = hostOutput(text, ['-ffp-contract=off', `-I${folder}`]);

  it.each([
    ['at -O1', { level: 1 }],
    ['at -O2', { level: 2 }],
    ['at -O3', { level: 3 }],
    ['at -O3 with 32-bit pointers', { level: 3, narrowPointers: true }],
  ])('is right in the interpreter %s', (_, options) => {
    expect(outputOf(optimize(text, { ...options, macros, contract: false }, file))).toBe(expected);
  });

  // Only a real schedule acts on the dependence distances.
  it.each([2, 3])('is right when pipelined at -O%i', (level) => {
    const result = simulate({ files: [file], level, macros, contract: false, maxCycles: 5e8 });
    expect([result.fault, result.stdout]).toEqual([undefined, expected]);
  });
});
