/** The invariants of Lcode. Passes may rely on them, and must keep them. */
import { computeDominators } from '../analysis/dominators.js';
import { forEachUse, TYPE_BYTES } from './builder.js';
import type { Block, DataObject, Func, Module, Op, Reg } from './ir.js';
import { OPCODES } from './opcodes.js';
import { printOp } from './printer.js';
import { checkOp, checkSignature, isAlignment, MAX_OBJECT_BYTES, typeOfPassed } from './verifier-ops.js';

export interface Problem {
  readonly message: string;
  readonly owner: Func | DataObject | Module;
  readonly culprit: Op | Block | Func | DataObject | Module;
}

type Report = (culprit: Problem['culprit'], message: string) => void;
type Invariant = (func: Func, report: Report, module: Module) => void;

const frame: Invariant = (func, report, { layout }) => {
  const complaint = checkSignature(func.signature);
  if (complaint) report(func, complaint);
  const expected = func.signature.params.map((type) => typeOfPassed(type, layout.pointer));
  if (func.params.map(({ type }) => type).join() !== expected.join())
    report(func, 'the parameters do not match the signature');
  if (new Set(func.params).size !== func.params.length) report(func, 'two parameters have the same name');
  if ((func.signature.namedParams ?? expected.length) !== expected.length) report(func, "'...' must come last");
  if (func.blocks.length === 0) report(func, 'a function needs a block');
  for (const { id, size, align } of func.slots) {
    if (size > MAX_OBJECT_BYTES) report(func, `slot $${id} is larger than 2^40 bytes`);
    if (!isAlignment(align)) report(func, `the alignment of slot $${id} is not a power of two`);
  }
};

const blockStructure: Invariant = (func, report) => {
  const ids = new Set<number>();
  for (const block of func.blocks) {
    if (ids.has(block.id) || block.id >= func.nextBlockId) report(block, 'the id is repeated or out of range');
    ids.add(block.id);
    if (!(block.weight >= 0 && block.weight < Infinity)) report(block, 'a weight is finite and not negative');
    if (block.unroll === 0) report(block, "'unroll' is at least 1");
    const last = block.ops.at(-1);
    if (!last || OPCODES[last.opcode].effect !== 'ends' || last.guard)
      report(block, 'the block does not end with an unguarded terminator');
    for (const [index, op] of block.ops.entries()) {
      if (op !== last && OPCODES[op.opcode].effect === 'ends' && !op.guard)
        report(op, 'a terminator must end its block');
      if (op.opcode === 'phi' && index > 0 && block.ops[index - 1].opcode !== 'phi')
        report(op, 'phis come first in a block');
    }
  }
};

const operations: Invariant = (func, report, { layout }) => {
  const seen = new Set<Op>();
  for (const block of func.blocks) {
    for (const op of block.ops) {
      const complaint = seen.has(op) ? 'the operation is in two places' : checkOp(op, func, layout.pointer);
      if (complaint) report(op, complaint);
      seen.add(op);
    }
  }
};

const references: Invariant = (func, report) => {
  const [blocks, slots] = [new Set(func.blocks), new Set(func.slots)];
  const registers = new Map(func.params.map((reg) => [reg.id, reg]));
  for (const op of func.blocks.flatMap(({ ops }) => ops)) {
    const checkReg = (reg: Reg): void => {
      if (reg.id >= func.nextRegId || (registers.get(reg.id) ?? reg) !== reg)
        report(op, `%${reg.id} belongs to another function`);
      registers.set(reg.id, reg);
    };
    forEachUse(op, checkReg);
    op.dests.forEach(checkReg);
    if (op.srcs.some((source) => source.kind === 'slot' && !slots.has(source.slot)))
      report(op, 'the slot is not in this function');
    if (op.targets?.some((target) => !blocks.has(target))) report(op, 'a target is not in this function');
    if (op.opcode !== 'phi' && op.targets?.includes(func.blocks[0]))
      report(op, 'no branch may lead to the entry block');
  }
};

const staticSingleAssignment: Invariant = (func, report) => {
  if (!func.ssa) return;
  const dominators = computeDominators(func);
  const definitions = new Map<Reg, { block: Block; index: number }>();
  for (const param of func.params) definitions.set(param, { block: func.blocks[0], index: -1 });
  for (const block of func.blocks) {
    for (const [index, op] of block.ops.entries()) {
      for (const dest of op.dests) {
        if (definitions.has(dest)) report(op, 'the destination already has a definition');
        definitions.set(dest, { block, index });
      }
    }
  }
  const checkUse = (op: Op, reg: Reg, block: Block, index: number): void => {
    const definition = definitions.get(reg);
    if (!definition) report(op, `%${reg.id} has no definition`);
    else if (!dominators.isReachable(block)) return;
    else if (definition.block === block ? definition.index >= index : !dominators.dominates(definition.block, block)) {
      report(op, `the definition of %${reg.id} does not dominate this use`);
    }
  };
  for (const block of func.blocks) {
    const predecessors = dominators.predecessors[block.id];
    for (const [index, op] of block.ops.entries()) {
      if (op.opcode !== 'phi') {
        forEachUse(op, (reg) => checkUse(op, reg, block, index));
        continue;
      }
      const incoming = op.targets ?? [];
      const distinct = new Set(incoming);
      if (incoming.length === 0 && block === func.blocks[0]) report(op, 'the entry block cannot have a phi');
      if (incoming.length !== predecessors.length || predecessors.some((each) => !distinct.has(each))) {
        report(op, 'a phi has one source for each predecessor of its block');
      }
      for (const [place, source] of op.srcs.entries())
        if (source.kind === 'reg') checkUse(op, source, incoming[place], Infinity);
    }
  }
};

/** Each relies on those before it. */
const INVARIANTS: readonly Invariant[] = [frame, blockStructure, operations, references, staticSingleAssignment];

function findFunctionProblems(func: Func, module: Module): Problem[] {
  const problems: Problem[] = [];
  for (const invariant of INVARIANTS) {
    invariant(func, (culprit, message) => problems.push({ message, owner: func, culprit }), module);
    if (problems.length > 0) break;
  }
  return problems;
}

function checkData({ size, align, bytes, relocations }: DataObject, { layout }: Module): string | undefined {
  if (size > MAX_OBJECT_BYTES) return 'the object is larger than 2^40 bytes';
  if (!isAlignment(align)) return 'the alignment must be a power of two';
  if (bytes.length > size) return `${bytes.length} bytes do not fit in an object of ${size}`;
  let end = 0;
  for (const { offset } of relocations.toSorted((a, b) => a.offset - b.offset)) {
    if (offset < end) return 'two addresses overlap';
    end = offset + TYPE_BYTES[layout.pointer];
  }
  return end > size ? 'an address lies beyond the end of the object' : undefined;
}

export function findProblems(module: Module): Problem[] {
  const problems: Problem[] = [];
  const report = (owner: Problem['owner'], message: string): number =>
    problems.push({ message, owner, culprit: owner });
  if (!isAlignment(module.layout.stackAlignment)) report(module, 'the stack alignment must be a power of two');
  const names = new Set<string>();
  for (const symbol of [...module.data, ...module.functions]) {
    if (names.has(symbol.name)) report(symbol, `'${symbol.name}' is defined twice`);
    if (symbol.name === '' || /\p{Cc}/u.test(symbol.name))
      report(symbol, 'a name is not empty and has no control characters');
    names.add(symbol.name);
  }
  for (const object of module.data) {
    const complaint = checkData(object, module);
    if (complaint) report(object, complaint);
  }
  return problems.concat(module.functions.flatMap((func) => findFunctionProblems(func, module)));
}

function describe({ message, owner, culprit }: Problem): string {
  const detail =
    'opcode' in culprit ? ` (${printOp(culprit).slice(0, 200)})` : 'ops' in culprit ? ` (b${culprit.id})` : '';
  return `in '${'name' in owner ? owner.name : owner.file}': ${message}${detail}`;
}

export function verifyFunction(func: Func, module: Module): string[] {
  return findFunctionProblems(func, module).map(describe);
}

export function verifyModule(module: Module): string[] {
  return findProblems(module).map(describe);
}
