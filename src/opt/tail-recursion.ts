/** Turns a function's last call of itself into a loop, also where the result is then added to or multiplied. */
import { agreesWithCallee } from '../analysis/call-graph.js';
import { terminatorOf } from '../analysis/cfg.js';
import { intConstant, isIntType, newOp, newReg } from '../lcode/builder.js';
import type { Block, Func, Op, Operand, Reg } from '../lcode/ir.js';
import { OPCODES, type Opcode } from '../lcode/opcodes.js';
import { emit, hasOpcode, replaceUses } from './edit.js';
import { addPhiSource, newJump, splitBlock } from './edit-cfg.js';
import { dropPromise } from './memory/restrict-scopes.js';
import { returnAfterCalls } from './returns.js';

interface TailCall {
  readonly call: Op;
  /** The addition or multiplication between the call and the `ret`. */
  readonly combine?: Op;
}

function callsItself(func: Func, op: Op): boolean {
  const [callee] = op.srcs;
  return op.opcode === 'call' && callee.kind === 'symbol' && callee.name === func.name && agreesWithCallee(op, func);
}

function findTailCall(func: Func, block: Block): TailCall | undefined {
  const ret = terminatorOf(block);
  const index = block.ops.findLastIndex((op) => op !== ret && OPCODES[op.opcode].effect !== 'pure');
  const call = block.ops[index];
  if (ret.opcode !== 'ret' || !call || !callsItself(func, call)) return undefined;
  const [result] = call.dests;
  const users = block.ops
    .slice(index + 1, -1)
    .flatMap((op) => op.srcs.filter((source) => source === result).map(() => op));
  if (users.length === 0) return ret.srcs[0] === result ? { call } : undefined;
  const [combine] = users;
  const isReturned = users.length === 1 && ret.srcs[0] === combine.dests[0];
  const isUsedOnce = block.ops.every((op) => op === ret || !op.srcs.includes(combine.dests[0]));
  return isReturned && isUsedOnce && (combine.opcode === 'add' || combine.opcode === 'mul')
    ? { call, combine }
    : undefined;
}

/** Each activation has its own slots and aggregate parameters, which its callees may still be using. */
function canReuseFrame(func: Func): boolean {
  const { params, result, namedParams } = func.signature;
  const isScalar = namedParams === undefined && [...params, result].every((type) => typeof type !== 'object');
  return (
    isScalar &&
    func.slots.length === 0 &&
    func.linkage !== 'weak' &&
    !func.attributes.has('calls_setjmp') &&
    !hasOpcode(func, 'alloca')
  );
}

/** Puts the whole body in a loop, whose phis carry the parameters. */
function makeLoop(func: Func): { header: Block; phis: Op[] } {
  const [entry] = func.blocks;
  const header = splitBlock(func, entry, 0);
  const carried = new Map<Reg, Reg>(func.params.map((param) => [param, newReg(func, param.type)]));
  replaceUses(func, carried);
  for (const block of func.blocks) for (const op of block.ops) dropPromise(op);
  const phis = Array.from(carried, ([param, dest]) => newOp<Opcode>('phi', [dest], [param], { targets: [entry] }));
  header.ops = phis.concat(header.ops);
  header.loopPosition = func.position;
  return { header, phis };
}

export function removeTailRecursion(func: Func): void {
  if (!func.blocks.some(({ ops }) => ops.some((op) => callsItself(func, op))) || !canReuseFrame(func)) return;
  returnAfterCalls(func);
  const found = func.blocks.flatMap((block) => findTailCall(func, block) ?? []);
  const model = found.find(({ combine }) => combine)?.combine;
  const tailCalls = found.filter(({ combine }) => !combine || combine.opcode === model?.opcode);
  if (tailCalls.length === 0) return;

  const { header, phis } = makeLoop(func);
  const type = model?.dests[0].type;
  const accumulator =
    type &&
    isIntType(type) &&
    newOp<Opcode>('phi', [newReg(func, type)], [intConstant(type, Number(model.opcode === 'mul'))], {
      targets: [func.blocks[0]],
    });
  if (accumulator) header.ops.unshift(accumulator);
  for (const block of func.blocks.filter((each) => terminatorOf(each).opcode === 'ret')) {
    const ret = terminatorOf(block);
    const tail = tailCalls.find(({ call }) => block.ops.includes(call));
    block.ops = block.ops.filter((op) => op !== ret && op !== tail?.call && op !== tail?.combine);
    const accumulate = (value: Operand): Operand =>
      accumulator
        ? emit(func, block.ops, model.opcode, value.type, [accumulator.dests[0], value], { position: ret.position })
        : value;
    if (!tail) {
      ret.srcs = ret.srcs.map(accumulate);
      block.ops.push(ret);
      continue;
    }
    const term = tail.combine?.srcs.find((source) => source !== tail.call.dests[0]);
    for (const [index, phi] of phis.entries()) addPhiSource(phi, block, tail.call.srcs[index + 1]);
    if (accumulator) addPhiSource(accumulator, block, term ? accumulate(term) : accumulator.dests[0]);
    block.ops.push(newJump(header, ret.position));
  }
}
