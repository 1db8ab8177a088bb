import { describe, expect, test } from 'vitest';
import { once } from '../../src/support/memo.js';
import { assemblerMessages, assemblyOf, hasBinutils, hasSki, outputOnSki, run } from './engines.js';
import { runOnHost } from './host-program.js';

/** A program must print what the host's build prints, on every engine. */
export function testEverywhere(name, file, options = {}, hostFlags = []) {
  describe(name, () => {
    const expected = once(() => runOnHost(file, '', ['-O1', ...hostFlags]).stdout);
    const assemblies = once(() =>
      [0, 1, 2, 3].map((level) => assemblyOf(file, { ...options, level, verifyEach: level === 3 })),
    );

    test('in the interpreter, and on the simulator at -O0 to -O3, with failing speculation too', () => {
      expect(run(file, { ...options, interpret: true }).stdout).toBe(expected());
      for (const [level, assembly] of assemblies().entries())
        expect(run(assembly).stdout, `-O${level}`).toBe(expected());
      if (/\bchk\./.test(assemblies()[3].text)) expect(run(assemblies()[3], { stressSeed: 1 }).stdout).toBe(expected());
    });

    test.skipIf(!hasBinutils)('passes GNU as without a warning (needs binutils-ia64-linux-gnu)', () => {
      expect(assemblies().flatMap(assemblerMessages)).toEqual([]);
    });

    if (hasSki) test('on Ski', () => expect(outputOnSki(assemblies()[3])).toBe(expected()));
  });
}
