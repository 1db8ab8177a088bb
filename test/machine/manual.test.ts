import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';

test("the manual's example loads, and means what the manual says", () => {
  const [, text] = /```mdes\n(.*?)```/s.exec(readFileSync('docs/machine-descriptions.md', 'utf8'));
  const { operations, features } = loadMachineText({ file: 'example', text });
  expect([operations.get('float').latency, operations.get('multiply').latency]).toEqual([6, 6]);
  expect(operations.get('float').alternatives.map((table) => table.map(({ cycle }) => cycle))).toEqual([
    [0, 0, 3, 5],
    [0, 0, 3, 5],
  ]);
  expect(features.has('data-speculation')).toBe(false);
});
