import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printModule } from '../../src/lcode/printer.js';
import { ALL_PASSES, contextFor, parse, run, runPass } from './harness.js';
import { programs } from './random-programs.js';

/** For a long search: EPICC_RUNS=5000 EPICC_SEED=2 npx vitest run test/opt/pipeline */
const search = { seed: Number(process.env.EPICC_SEED ?? 1), numRuns: Number(process.env.EPICC_RUNS ?? 40) };

function firstBadPass(text: string, predication: boolean, expected: Buffer) {
  const module = parse(text);
  const context = contextFor(module, { predication });
  for (const pass of ALL_PASSES) {
    const before = printModule(module);
    runPass(pass, module, context);
    if (!run(module).output.equals(expected)) return `${pass.name} turns\n${before}\ninto\n${printModule(module)}`;
  }
  return 'no single pass';
}

test('the passes keep the output of random programs, and the result reads back', { timeout: 3_600_000 }, () => {
  const property = fc.property(programs, fc.nat(3), (text, variant) => {
    const expected = run(parse(text));
    expect(expected.exitCode).toBe(0);
    expect(expected.output.length).toBeGreaterThan(0);
    const module = parse(text);
    const context = contextFor(module, { predication: variant > 0 });
    for (const pass of ALL_PASSES) runPass(pass, module, context);
    if (!run(module).output.equals(expected.output)) throw new Error(firstBadPass(text, variant > 0, expected.output));
    const printed = printModule(module);
    expect(printModule(parse(printed))).toBe(printed);
  });
  fc.assert(property, search);
});
