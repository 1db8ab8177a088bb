/** The cases of a `switch`, as runs of consecutive values. */
import { intConstant } from '../lcode/builder.js';
import type { Block, Func, Op, Reg } from '../lcode/ir.js';
import { emit } from './edit.js';
import { targetsOf } from './edit-cfg.js';

export interface Run {
  readonly low: bigint;
  high: bigint;
  readonly target: Block;
}

/** In ascending order, without the cases that lead where the default does. */
export function runsOf(op: Op): Run[] {
  const [fallback, ...targets] = targetsOf(op);
  const cases = (op.cases ?? []).map((value, index) => ({ low: value, high: value, target: targets[index] }));
  const runs: Run[] = [];
  for (const run of cases.filter(({ target }) => target !== fallback).sort((a, b) => (a.low < b.low ? -1 : 1))) {
    const last = runs.at(-1);
    if (last?.target === run.target && last.high + 1n === run.low) last.high = run.high;
    else runs.push(run);
  }
  return runs;
}

/** Appends the test of whether the switch's value lies in a run. */
export function emitRunTest(func: Func, ops: Op[], { srcs: [value], position }: Op, { low, high }: Run): Reg {
  const type = value.type === 'i32' ? 'i32' : 'i64';
  if (low === high) return emit(func, ops, 'eq', 'pred', [value, intConstant(type, low)], { position });
  const offset = emit(func, ops, 'sub', type, [value, intConstant(type, low)], { position });
  return emit(func, ops, 'leu', 'pred', [offset, intConstant(type, high - low)], { position });
}
