import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { programs } from './arbitraries.js';
import { fuzz } from './fuzz.js';
import { hostOutput } from './host.js';
import { TRIP_COUNTS } from './model.js';
import { renderProgram } from './render-program.js';

const SANITIZERS = ['-fsanitize=address,undefined,float-cast-overflow', '-fno-sanitize-recover=all'];

describe('the loop generator', () => {
  test('writes defined programs, which print the same however the host optimises them', () => {
    for (const program of fc.sample(programs(20), { seed: 1, numRuns: 2 })) {
      const source = renderProgram(program);
      const checked = hostOutput(source, ['-ffp-contract=off', ...SANITIZERS]);
      expect(checked.trimEnd().split('\n')).toHaveLength(program.kernels.length * TRIP_COUNTS.length);
      expect(hostOutput(source, ['-ffp-contract=off', '-O2'])).toBe(checked);
    }
  });

  test('finds a planted fault and shrinks it to one small kernel', () => {
    const dropsLastTrip = ({ source }) => hostOutput(source.replaceAll('i < n; i++) {', 'i < n - 1; i++) {'));
    const { failure } = fuzz({
      seed: 1,
      runs: 10,
      kernels: 4,
      configurations: [{}],
      shrinkSteps: 25,
      run: dropsLastTrip,
    });
    expect(failure?.problem).toMatch(/^printed "kernel0, \d+ trips: \w+" where the host printed/);
    expect(failure?.source).not.toContain('kernel1');
    expect(failure?.source.split('\n').length).toBeLessThan(110);
  });
});
