/**
 * Gives SSA form to chosen registers that have several definitions, or none on some path, where they read as 0.
 * Phis go on the iterated dominance frontier (Cytron et al.), only where the register is live.
 * Every block must be reachable.
 */
import { computeDominators, type Dominators } from '../analysis/dominators.js';
import { forEachUse, newOp, newReg, zeroOf } from '../lcode/builder.js';
import type { Block, Func, Op, Operand, Reg } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { replaceUses } from './edit.js';
import { type Clones, targetsOf } from './edit-cfg.js';

interface Variable {
  readonly reg: Reg;
  readonly definedIn: Block[];
  /** The blocks that read it before they write it. */
  readonly exposedIn: Block[];
  /** During renaming, the value that it has. */
  current: Operand;
}

/** By register id. */
type Variables = readonly (Variable | undefined)[];

function recordAccesses(func: Func, variables: Variables): void {
  const define = (reg: Reg, block: Block): void => {
    const blocks = variables[reg.id]?.definedIn;
    if (blocks && blocks[blocks.length - 1] !== block) blocks.push(block);
  };
  const use = (reg: Reg, block: Block): void => {
    const variable = variables[reg.id];
    if (variable && variable.definedIn.at(-1) !== block && variable.exposedIn.at(-1) !== block)
      variable.exposedIn.push(block);
  };
  const usedAtEnd: Reg[][] = new Array(func.nextBlockId);
  for (const block of func.blocks) {
    for (const phi of block.ops) {
      if (phi.opcode !== 'phi') break;
      for (const [index, source] of phi.srcs.entries()) {
        if (source.kind !== 'reg' || !variables[source.id]) continue;
        const { id } = targetsOf(phi)[index];
        usedAtEnd[id] ??= [];
        usedAtEnd[id].push(source);
      }
    }
  }
  for (const param of func.params) define(param, func.blocks[0]);
  for (const block of func.blocks) {
    const useHere = (reg: Reg): void => use(reg, block);
    for (const op of block.ops) {
      if (op.opcode !== 'phi') forEachUse(op, useHere);
      for (const dest of op.dests) define(dest, block);
    }
    usedAtEnd[block.id]?.forEach(useHere);
  }
}

function dominanceFrontiers({ order, predecessors, parent }: Dominators): Block[][] {
  const frontiers: Block[][] = new Array(predecessors.length);
  for (const block of order) frontiers[block.id] = [];
  for (const join of order) {
    for (const start of predecessors[join.id]) {
      let runner: Block | undefined = start;
      for (; runner && runner !== parent[join.id] && frontiers[runner.id].at(-1) !== join; runner = parent[runner.id]) {
        frontiers[runner.id].push(join);
      }
    }
  }
  return frontiers;
}

function placePhis(func: Func, dominators: Dominators, variables: readonly Variable[]): void {
  const frontiers = dominanceFrontiers(dominators);
  const [defines, isLive, hasPhi] = [0, 1, 2].map(() => new Int32Array(func.nextBlockId).fill(-1));
  const added = new Map<Block, Op[]>();
  for (const { reg, definedIn, exposedIn } of variables) {
    const [only] = definedIn;
    const dominated = (block: Block): boolean => block !== only && dominators.dominates(only, block);
    if (!only || exposedIn.length === 0 || (definedIn.length === 1 && exposedIn.every(dominated))) continue;
    for (const { id } of definedIn) defines[id] = reg.id;
    for (const { id } of exposedIn) isLive[id] = reg.id;
    for (let block = exposedIn.pop(); block; block = exposedIn.pop()) {
      for (const earlier of dominators.predecessors[block.id]) {
        if (isLive[earlier.id] === reg.id || defines[earlier.id] === reg.id) continue;
        isLive[earlier.id] = reg.id;
        exposedIn.push(earlier);
      }
    }
    for (let block = definedIn.pop(); block; block = definedIn.pop()) {
      for (const join of frontiers[block.id]) {
        if (hasPhi[join.id] === reg.id || isLive[join.id] !== reg.id) continue;
        hasPhi[join.id] = reg.id;
        const from = dominators.predecessors[join.id];
        const phis = added.get(join) ?? [];
        phis.push(
          newOp<Opcode>(
            'phi',
            [reg],
            from.map(() => reg),
            { targets: [...from] },
          ),
        );
        added.set(join, phis);
        if (defines[join.id] !== reg.id) definedIn.push(join);
      }
    }
  }
  for (const [block, phis] of added) block.ops = phis.concat(block.ops);
}

/** For each block, the phi sources that are read at its end. */
function phiUses(func: Func, variables: Variables): { phi: Op; index: number }[][] {
  const uses: { phi: Op; index: number }[][] = new Array(func.nextBlockId);
  for (const block of func.blocks) uses[block.id] = [];
  for (const block of func.blocks) {
    for (const phi of block.ops) {
      if (phi.opcode !== 'phi') break;
      for (const [index, source] of phi.srcs.entries()) {
        if (source.kind === 'reg' && variables[source.id]) uses[targetsOf(phi)[index].id].push({ phi, index });
      }
    }
  }
  return uses;
}

function rename(func: Func, dominators: Dominators, variables: Variables): void {
  const undo: { block: Block; variable: Variable; value: Operand }[] = [];
  const named = new Set(func.params);
  const unassignedGuards = new Map<Reg, Operand>();
  const read = (operand: Operand): Operand => (operand.kind === 'reg' && variables[operand.id]?.current) || operand;
  const write = (dest: Reg, block: Block): Reg => {
    const variable = variables[dest.id];
    if (!variable) return dest;
    undo.push({ block, variable, value: variable.current });
    const name = named.has(dest) ? newReg(func, dest.type) : dest;
    named.add(dest);
    variable.current = name;
    return name;
  };
  const readGuard = (guard: Reg): Reg => {
    const value = read(guard);
    if (value.kind === 'reg') return value;
    const standIn = newReg(func, 'pred');
    unassignedGuards.set(standIn, value);
    return standIn;
  };
  const atEnd = phiUses(func, variables);
  for (const block of dominators.preorder) {
    for (let last = undo.at(-1); last && !dominators.dominates(last.block, block); last = undo.at(-1)) {
      last.variable.current = last.value;
      undo.pop();
    }
    for (const op of block.ops) {
      if (op.opcode !== 'phi')
        for (let index = 0; index < op.srcs.length; index++) op.srcs[index] = read(op.srcs[index]);
      op.guard &&= readGuard(op.guard);
      for (let index = 0; index < op.dests.length; index++) op.dests[index] = write(op.dests[index], block);
    }
    for (const { phi, index } of atEnd[block.id]) phi.srcs[index] = read(phi.srcs[index]);
  }
  replaceUses(func, unassignedGuards);
}

/** One definition of each register keeps its name. */
export function repairSsa(func: Func, registers: Iterable<Reg>): void {
  const params = new Set(func.params);
  const list = [...new Set(registers)].map(
    (reg): Variable => ({ reg, definedIn: [], exposedIn: [], current: params.has(reg) ? reg : zeroOf(reg.type) }),
  );
  if (list.length === 0) return;
  const variables: (Variable | undefined)[] = new Array(func.nextRegId);
  for (const variable of list) variables[variable.reg.id] = variable;
  const dominators = computeDominators(func);
  recordAccesses(func, variables);
  placePhis(func, dominators, list);
  rename(func, dominators, variables);
}

/**
 * Once the copies that `cloneBlocks` made are wired in, makes each register and its copies one variable, so that
 * every use sees whichever version reaches it.
 */
export function repairSsaAfterCloning(func: Func, ...copies: Clones[]): void {
  const originalOf = new Map<Reg, Reg>();
  for (const { registers } of copies) {
    for (const [original, copy] of registers) originalOf.set(copy, originalOf.get(original) ?? original);
  }
  const restore = (reg: Reg): Reg => originalOf.get(reg) ?? reg;
  for (const block of func.blocks) {
    for (const op of block.ops) {
      op.dests = op.dests.map(restore);
      op.srcs = op.srcs.map((source) => (source.kind === 'reg' ? restore(source) : source));
      op.guard &&= restore(op.guard);
    }
  }
  repairSsa(func, originalOf.values());
}
