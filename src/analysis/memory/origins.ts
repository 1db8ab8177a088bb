/**
 * Follows pointers from where they are made to where they are used, and finds those that escape.
 * Lcode does not tell pointers from integers, so whatever is computed from a pointer may be based on it.
 */
import type { Op, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import type { Structure } from '../structure.js';

export interface Origin<Root> {
  /** The value may be based on these. */
  readonly roots: readonly Root[];
  /** Whether it may also be something else: an integer, or a pointer that came from memory or from a caller. */
  readonly foreign: boolean;
}

export interface Origins<Root> {
  of(operand: Operand): Origin<Root>;
  /** Whether a foreign pointer, or another function, may reach what the root points to. */
  escapes(root: Root): boolean;
}

/** Where the roots are, for one use of the analysis. */
export interface RootFinder<Root> {
  ofAddress(operand: Operand): Root | undefined;
  ofResult(op: Op): Root | undefined;
  /** Whether a call lets its arguments go nowhere but to its result. */
  borrows(call: Op): boolean;
}

const MAX_ROOTS = 8;
const SCALING: ReadonlySet<string> = new Set(['mul', 'shl', 'sext', 'zext']);

function escapingSources({ opcode, srcs }: Op): readonly Operand[] {
  if (opcode === 'store') return srcs.slice(1);
  if (opcode === 'copyblock' || opcode === 'clearblock' || opcode === 'prefetch') return [];
  return opcode === 'ret' || opcodeInfo(opcode).effect === 'opaque' ? srcs : [];
}

export function findOrigins<Root>(structure: Structure, finder: RootFinder<Root>): Origins<Root> {
  const unknown: Origin<Root> = { roots: [], foreign: true };
  const origins: (Origin<Root> | undefined)[] = new Array(structure.func.nextRegId);
  const escaped = new Set<Root>();

  const of = (operand: Operand): Origin<Root> => {
    if (operand.kind === 'reg') return origins[operand.id] ?? unknown;
    const root = finder.ofAddress(operand);
    return root === undefined ? unknown : { roots: [root], foreign: false };
  };
  const join = (a: Origin<Root>, b: Origin<Root>): Origin<Root> => {
    const added = b.roots.filter((root) => !a.roots.includes(root) && !(a.foreign && escaped.has(root)));
    if (added.length === 0 && (a.foreign || !b.foreign)) return a;
    if (a.roots.length + added.length <= MAX_ROOTS)
      return { roots: [...a.roots, ...added], foreign: a.foreign || b.foreign };
    for (const root of added) escaped.add(root);
    return a.foreign ? a : { roots: a.roots, foreign: true };
  };

  /** C's pointer arithmetic stays in its object. A bare integer that is added with wrapping could lead anywhere. */
  const isOffset = (operand: Operand, op: Op): boolean => {
    if (of(operand).roots.length > 0) return false;
    const opcode = structure.definitionOf(operand)?.op.opcode;
    if (operand.kind === 'int' || (opcode && SCALING.has(opcode))) return true;
    return (
      op.opcode === 'add' && (op.noWrap === true || (opcode !== undefined && opcode !== 'load' && opcode !== 'call'))
    );
  };
  const transfer = (op: Op): Origin<Root> => {
    const { opcode, srcs } = op;
    const root = finder.ofResult(op);
    if (root !== undefined)
      return {
        ...join({ roots: [root], foreign: false }, opcode === 'restrict' ? of(srcs[0]) : unknown),
        foreign: false,
      };
    if (finder.borrows(op)) return srcs.slice(1).map(of).reduce(join, unknown);
    const { effect } = opcodeInfo(opcode);
    if (effect === 'reads' || effect === 'opaque' || opcode === 'lowbits' || op.dests[0].type === 'pred')
      return unknown;
    if (opcode === 'mov' || opcode === 'restrict') return of(srcs[0]);
    if (opcode === 'select') return join(of(srcs[1]), of(srcs[2]));
    if (opcode === 'phi') {
      const reached = srcs.filter(
        (source) => source.kind !== 'reg' || origins[source.id] || !structure.definitionOf(source),
      );
      return reached.length > 0 ? reached.map(of).reduce(join) : unknown;
    }
    if ((opcode === 'add' || opcode === 'sub') && !of(srcs[0]).foreign && isOffset(srcs[1], op)) return of(srcs[0]);
    if (opcode === 'add' && !of(srcs[1]).foreign && isOffset(srcs[0], op)) return of(srcs[1]);
    return srcs.map(of).reduce(join, unknown);
  };

  const ops = structure.sites.map(({ op }) => op);
  for (let changed = true; changed; ) {
    changed = false;
    for (const op of ops) {
      if (op.dests.length === 0) continue;
      const before = origins[op.dests[0].id];
      const after = before ? join(before, transfer(op)) : transfer(op);
      origins[op.dests[0].id] = after;
      changed ||= after !== before;
    }
  }
  for (const op of ops.filter((each) => !finder.borrows(each))) {
    for (const source of escapingSources(op)) for (const root of of(source).roots) escaped.add(root);
  }
  return { of, escapes: (root) => escaped.has(root) };
}
