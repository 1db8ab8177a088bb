/**
 * Computes a 32-bit variable in 64 bits, where that moves its extension to code that runs less often, or off a
 * recurrence. The narrow value becomes a truncation of the wide one, which costs nothing. Needs block weights.
 */
import { findRecurrences } from '../analysis/recurrences.js';
import { analyseStructure, type Structure } from '../analysis/structure.js';
import { newOp, newReg } from '../lcode/builder.js';
import type { Func, Op, Operand, Reg } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { required } from '../support/diagnostics.js';
import { hasOpcode } from './edit.js';
import { fold } from './fold.js';
import type { PassContext } from './pass.js';

type Extension = 'sext' | 'zext';

const MAX_WEB = 32;

/** Whether an operation on extended sources gives its extended result. */
function commutesWith(extension: Extension, { opcode, noWrap, guard }: Op): boolean {
  if (guard) return false;
  return (
    ['phi', 'select', 'and', 'or', 'xor'].includes(opcode) ||
    (extension === 'sext' && noWrap === true && opcode !== 'mul')
  );
}

/** Whether an operation leaves its result extended in a 64-bit register anyway. */
function extendsForFree(extension: Extension, { opcode, srcs: [, second], memory }: Op): boolean {
  if (opcode === 'load') return extension === 'zext' || (memory?.size ?? 4) < 4;
  if (opcode === 'and' || opcode === 'shru') return second.kind === 'int' && second.value > 0n;
  return extension === 'sext' && (opcode === 'sext8' || opcode === 'sext16' || opcode === 'shrs');
}

const isWidenedSource = ({ opcode, srcs }: Op, index: number): boolean =>
  srcs[index].type === 'i32' && (opcode !== 'shl' || index === 0);

interface Web {
  /** The registers whose operations become wide, and those that are extended as they are. */
  readonly inner: Reg[];
  readonly leaves: Reg[];
}

function findWeb(
  { definitionOf }: Structure,
  extension: Extension,
  root: Operand,
  wide: ReadonlyMap<Operand, Reg>,
): Web | undefined {
  const web: Web = { inner: [], leaves: [] };
  const seen = new Set([root]);
  for (const reg of seen) {
    if (seen.size > MAX_WEB) return undefined;
    if (reg.kind !== 'reg' || wide.has(reg)) continue;
    const op = definitionOf(reg)?.op;
    const isInner = op && !extendsForFree(extension, op) && commutesWith(extension, op);
    (isInner ? web.inner : web.leaves).push(reg);
    if (isInner)
      for (const [index, source] of op.srcs.entries())
        if (isWidenedSource(op, index) && source.kind === 'reg') seen.add(source);
  }
  return web;
}

/** For each narrow register that gains a wide twin, the twin; and those of them that are computed wide. */
interface Plan {
  readonly wide: Map<Operand, Reg>;
  readonly inner: Set<Operand>;
}

function planWidening(func: Func, extension: Extension): Plan {
  const structure = analyseStructure(func);
  const recurrences = findRecurrences(structure);
  const plan: Plan = { wide: new Map(), inner: new Set() };
  const costOfLeaf = (leaf: Reg): number => {
    const site = structure.definitionOf(leaf);
    return site && extendsForFree(extension, site.op) ? 0 : (site?.block.weight ?? 1);
  };
  for (const block of func.blocks) {
    for (const { opcode, srcs, dests } of block.ops) {
      const web = opcode === extension ? findWeb(structure, extension, srcs[0], plan.wide) : undefined;
      if (!web || web.inner.length === 0) continue;
      const cost = web.leaves.reduce((sum, leaf) => sum + costOfLeaf(leaf), 0);
      const leavesCycle =
        recurrences.has(dests[0]) &&
        !web.leaves.some((leaf) => costOfLeaf(leaf) > 0 && recurrences.together(leaf, dests[0]));
      if (cost >= block.weight * (leavesCycle ? 2 : 1)) continue;
      for (const reg of [...web.inner, ...web.leaves]) plan.wide.set(reg, newReg(func, 'i64'));
      for (const reg of web.inner) plan.inner.add(reg);
    }
  }
  return plan;
}

function applyPlan(func: Func, extension: Extension, { wide, inner }: Plan): void {
  const widened = (source: Operand): Operand =>
    required(wide.get(source) ?? fold(extension, 'i64', [source]), 'wide value');
  const extend = (reg: Reg): Op[] => {
    const twin = wide.get(reg);
    return twin ? [newOp<Opcode>(extension, [twin], [reg])] : [];
  };
  const rewrite = (op: Op): Op[] => {
    const [dest] = op.dests;
    const twin = wide.get(dest);
    if (op.opcode === extension && wide.has(op.srcs[0])) return [newOp('mov', op.dests, [widened(op.srcs[0])])];
    if (!twin) return [op];
    if (!inner.has(dest)) return [op, ...extend(dest)];
    op.srcs = op.srcs.map((source, index) => (isWidenedSource(op, index) ? widened(source) : source));
    op.dests = [twin];
    return [op, newOp('trunc', [dest], [twin], { position: op.position })];
  };
  for (const block of func.blocks) {
    const ops = block.ops.flatMap(rewrite);
    block.ops = ops.filter(({ opcode }) => opcode === 'phi').concat(ops.filter(({ opcode }) => opcode !== 'phi'));
  }
  func.blocks[0].ops = func.params.flatMap(extend).concat(func.blocks[0].ops);
}

export function widenVariables(func: Func, { layout }: PassContext): void {
  if (layout.pointer !== 'i64') return;
  for (const extension of ['sext', 'zext'] as const) {
    const plan = hasOpcode(func, extension) ? planWidening(func, extension) : undefined;
    if (plan && plan.wide.size > 0) applyPlan(func, extension, plan);
  }
}
