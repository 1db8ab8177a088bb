/**
 * What a profile counts in a function, as the front end leaves it: the calls, then each way out of each branch and
 * switch. No option or machine has shaped the code yet, so one profile serves every level.
 */
import { createHash } from 'node:crypto';
import { reversePostorder, terminatorOf } from '../../analysis/cfg.js';
import type { Block, Func, Op } from '../../lcode/ir.js';

export interface ProfilePoints {
  readonly choices: readonly Block[];
  readonly counterCount: number;
  /** Changes with the control flow, the cases and the callees, but not with comments, constants or type sizes. */
  readonly checksum: string;
}

function calleeName({ opcode, srcs: [callee] }: Op): string[] {
  return opcode === 'call' && callee.kind === 'symbol' ? [callee.name] : [];
}

export function profilePoints(func: Func): ProfilePoints {
  const order = reversePostorder(func);
  const rank = new Map(order.map((block, index) => [block, index]));
  const shape = order.map((block) => {
    const { targets = [], cases = [] } = terminatorOf(block);
    return [targets.map((target) => rank.get(target)), cases, block.ops.flatMap(calleeName)].join(':');
  });
  const waysOut = (block: Block): number => terminatorOf(block).targets?.length ?? 0;
  const choices = order.filter((block) => waysOut(block) > 1);
  return {
    choices,
    counterCount: choices.reduce((sum, block) => sum + waysOut(block), 1),
    checksum: createHash('sha256').update(shape.join(';')).digest('hex').slice(0, 12),
  };
}
