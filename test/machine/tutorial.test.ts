import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { load, timingOf } from './foreign-samples.js';

test("the tutorial's machine loads, and means what the tutorial says", () => {
  const [, text] = /```mdes\n(.*?)```/s.exec(readFileSync('docs/tutorial.md', 'utf8'));
  const machine = load(text);
  expect(timingOf(machine, 'mul')).toEqual(['slot@0 multiplier@0 multiplier@1 = 4']);
  expect(timingOf(machine, 'store')).toEqual(['slot@0 memory@0 = 3']);
  expect(timingOf(machine, 'shl')).toEqual(['slot@0 integer@0 = 1']);
});
