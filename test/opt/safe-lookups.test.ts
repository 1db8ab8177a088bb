import { expect, test } from 'vitest';
import { isDereferenceable } from '../../src/analysis/dependence.js';
import { ANNOTATE_PASSES } from '../../src/driver/loop-passes.js';
import { contextFor, parse, runPass } from './harness.js';

function isSafe(index: string) {
  const module = parse(`lcode 1
    data @table [size=256]
    func @f(%p:i64) -> i32 [ssa] {
    entry:
      %whole:i64 = ${index}
      %index:i64 = and %whole, 255
      %address:i64 = add %index, @table
      %entry:i32 = load %address [size=1]
      ret %entry
    }`);
  for (const pass of ANNOTATE_PASSES) runPass(pass, module, contextFor(module));
  return isDereferenceable(module.functions[0].blocks[0].ops.findLast(({ opcode }) => opcode === 'load').memory);
}

test('a lookup may run early for a masked index, but not for a loaded one, whose load may be skipped', () => {
  expect([isSafe('add %p, 1'), isSafe('load %p [size=1]')]).toEqual([true, false]);
});
