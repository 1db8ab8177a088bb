/** Replaces one call by a copy of the callee's body. Both functions are in SSA form. */
import { cloneOp, newOp, newReg, newSlot, zeroOf } from '../lcode/builder.js';
import type { Aggregate, Block, Func, IntType, Op, Operand, Reg } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { required } from '../support/diagnostics.js';
import { emit, hasOpcode } from './edit.js';
import { addPhiSource, emptyCopyOf, newJump, splitBlock } from './edit-cfg.js';
import { inlinedScopes } from './memory/restrict-scopes.js';

function copyAggregate(to: Operand, from: Operand, { size, align }: Aggregate, { position }: Op): Op {
  return newOp('copyblock', [], [to, from], { memory: { size, align }, position });
}

/** Gives the copies of the callee's blocks and parameters. */
export function copyBody(caller: Func, callee: Func): { blocks: Block[]; params: Reg[] } {
  const registers: Reg[] = new Array(callee.nextRegId);
  const mapReg = ({ id, type }: Reg): Reg => {
    registers[id] ??= newReg(caller, type);
    return registers[id];
  };
  const slots = new Map(callee.slots.map((slot) => [slot, newSlot(caller, slot.size, slot.align)]));
  const mapOperand = (operand: Operand): Operand => {
    if (operand.kind === 'slot') return { ...operand, slot: required(slots.get(operand.slot), 'copy of a slot') };
    return operand.kind === 'reg' ? mapReg(operand) : operand;
  };
  const blocks = new Map(callee.blocks.map((block) => [block, emptyCopyOf(caller, block)]));
  for (const [block, copy] of blocks) {
    copy.ops = block.ops.map((original) => {
      const op = cloneOp(original);
      op.dests = op.dests.map(mapReg);
      op.srcs = op.srcs.map(mapOperand);
      op.guard &&= mapReg(op.guard);
      op.targets &&= op.targets.map((target) => required(blocks.get(target), 'copy of a block'));
      return op;
    });
  }
  return { blocks: [...blocks.values()], params: callee.params.map(mapReg) };
}

function passArguments(caller: Func, callee: Func, call: Op, params: readonly Reg[], pointer: IntType): Op[] {
  return callee.signature.params.flatMap((type, index) => {
    const [param, argument] = [params[index], call.srcs[index + 1]];
    if (typeof type === 'string') return newOp<Opcode>('mov', [param], [argument]);
    const copy: Operand = { kind: 'slot', type: pointer, slot: newSlot(caller, type.size, type.align), offset: 0n };
    return [copyAggregate(copy, argument, type, call), newOp<Opcode>('mov', [param], [copy])];
  });
}

/** The operations before the call stay in `block`. Code after a callee that never returns becomes unreachable. */
export function inlineCall(caller: Func, block: Block, index: number, callee: Func, pointer: IntType): void {
  const rest = splitBlock(caller, block, index + 1);
  const [call] = block.ops.splice(index);
  const { blocks, params } = copyBody(caller, callee);
  const rescope = inlinedScopes(caller, callee);
  const { position, dests } = call;
  for (const op of passArguments(caller, callee, call, params, pointer)) block.ops.push(op);
  if (hasOpcode(callee, 'alloca')) {
    rest.ops.unshift(
      newOp('stackrestore', [], [emit(caller, block.ops, 'stacksave', pointer, [], { position })], { position }),
    );
  }
  block.ops.push(newJump(blocks[0], position));

  const { result } = callee.signature;
  const phi = newOp<Opcode>('phi', dests, [], { targets: [] });
  for (const copy of blocks) {
    caller.blocks.push(copy);
    copy.weight *= block.weight;
    copy.ops.forEach(rescope);
    const last = copy.ops[copy.ops.length - 1];
    if (last.opcode !== 'ret') continue;
    const value = copy.ops.pop()?.srcs[0];
    if (value && typeof result === 'object')
      copy.ops.push(copyAggregate(call.srcs[call.srcs.length - 1], value, result, call));
    if (dests.length > 0) addPhiSource(phi, copy, value ?? zeroOf(dests[0].type));
    copy.ops.push(newJump(rest, last.position));
  }
  if (dests.length > 0) rest.ops.unshift(phi);
}
