/**
 * Makes loads speculative, with checks and recovery code. A chain of operations that each feed only the next is
 * speculated whole and checked once, at its end; recovery does the chain again with ordinary loads. A check merges
 * into the value that it guards, so every other consumer waits for it. An advanced load that takes none of its
 * consumers along needs no recovery code: a check load repeats it. General percolation checks nothing.
 */
import { cloneOp, forEachUse, newOp } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { isTransfer } from '../mcode/clusters.js';
import type { InstructionSet, SpeculationKind, SpeculationSupport } from '../mcode/code-generator.js';
import { isVirtual, type MachineOp, readsOf } from '../mcode/mcode.js';

const MAX_CHAIN = 8;

/** Which advanced loads get a check load: all, so that none heads a chain; those that head none; or none. */
export type CheckLoads = 'all' | 'lone' | 'none';

export interface SpeculationRequest {
  readonly isa: InstructionSet;
  readonly support: SpeculationSupport;
  readonly loads: ReadonlyMap<MachineOp, SpeculationKind>;
  readonly checkLoads?: CheckLoads;
  /** Whether something outside the operations reads a register. */
  readonly escapes: (reg: Reg) => boolean;
}

interface Link {
  readonly index: number;
  readonly op: MachineOp;
  readonly kind?: SpeculationKind;
}

/** In program order. The loads of a chain have one guard, or none. */
interface Chain {
  readonly links: Link[];
  readonly guard?: Reg;
}

const isAdvanced = (kind: SpeculationKind | undefined): boolean => kind === 'data' || kind === 'both';

function checksOf({ links, guard }: Chain, { support, checkLoads = 'none' }: SpeculationRequest): MachineOp[] {
  const { op: last, kind } = links[links.length - 1];
  const reload = links.length === 1 && isAdvanced(kind) && checkLoads !== 'none' && support.checkLoad?.(last);
  if (reload) return [{ ...cloneOp(last), opcode: reload, srcs: [...last.srcs, last.dests[0]], merges: true }];
  const recovery = links.map(({ op }) => ({ ...cloneOp(op), guard: undefined }));
  const held = new Set([...readsOf(recovery), ...recovery.flatMap(({ dests }) => dests)]);
  const check = (value: Reg, kind: 'control' | 'data'): MachineOp =>
    newOp(support.check(value, kind), [last.dests[0]], [...new Set([value, ...held])], {
      guard,
      merges: true,
      inner: recovery.map(cloneOp),
      position: last.position,
    });
  const advanced = links.filter((link) => isAdvanced(link.kind));
  const checks = advanced.map(({ op }) => check(op.dests[0], 'data'));
  return links.some((link) => link.kind === 'control') ? [...checks, check(last.dests[0], 'control')] : checks;
}

function findChains(ops: readonly MachineOp[], request: SpeculationRequest): Chain[] {
  const { isa, support, loads, escapes } = request;
  const staysAlone = (kind?: SpeculationKind): boolean => request.checkLoads === 'all' && isAdvanced(kind);
  const readers = new Map<Reg, Set<MachineOp>>();
  const definitions = new Map<Reg, number>();
  for (const op of ops) {
    forEachUse(op, (reg) => readers.set(reg, (readers.get(reg) ?? new Set<MachineOp>()).add(op)));
    for (const dest of op.dests) definitions.set(dest, (definitions.get(dest) ?? 0) + 1);
  }
  const chains = new Map<Reg, Chain>();
  const lastWritten = new Map<Reg, number>();
  const longest = Math.min(MAX_CHAIN, support.longestChain ?? MAX_CHAIN);
  let lastStore = -1;
  const canGrow = (value: Reg, { links }: Chain, dest: Reg): boolean =>
    readers.get(value)?.size === 1 &&
    !escapes(value) &&
    !staysAlone(links[0].kind) &&
    links[0].index > lastStore &&
    links.every(({ op, index }) => readsOf([op]).every((reg) => reg !== dest && (lastWritten.get(reg) ?? -1) < index));

  const extend = (op: MachineOp, index: number): void => {
    const [dest] = op.dests;
    if (op.dests.length !== 1 || op.merges || dest.type === 'pred' || !isVirtual(dest)) return;
    // Recovery code runs in one cluster.
    if (isTransfer(op) || definitions.get(dest) !== 1 || op.srcs.includes(dest)) return;
    let kind = loads.get(op);
    if (kind ? !support.speculativeLoad(op, kind) : op.guard || isa.describe(op).effect !== 'pure') return;
    const joined: Chain = { links: [], guard: op.guard };
    let { guard } = joined;
    for (const value of staysAlone(kind) ? [] : readsOf([op])) {
      const chain = chains.get(value);
      if (!chain || !canGrow(value, chain, dest) || joined.links.length + chain.links.length >= longest) continue;
      if (guard && chain.guard && guard !== chain.guard) continue;
      guard ??= chain.guard;
      joined.links.push(...chain.links);
      chains.delete(value);
    }
    if (!kind && joined.links.length === 0) return;
    // An address that may be stale must not fault.
    if (kind === 'data' && joined.links.length > 0) kind = 'both';
    chains.set(dest, { links: [...joined.links.sort((a, b) => a.index - b.index), { index, op, kind }], guard });
  };

  for (const [index, op] of ops.entries()) {
    extend(op, index);
    const { effect } = isa.describe(op);
    if (effect === 'store' || effect === 'fence' || effect === 'call') lastStore = index;
    for (const dest of op.dests) lastWritten.set(dest, index);
  }
  return [...chains.values()];
}

/** Gives new operations; those given are unchanged. A load that defers its faults loses its guard to its check. */
export function speculateLoads(ops: readonly MachineOp[], request: SpeculationRequest): MachineOp[] {
  const replaced = ops.map((op) => [op]);
  for (const chain of findChains(ops, request)) {
    for (const { op, index, kind } of chain.links) {
      const opcode = kind && request.support.speculativeLoad(op, kind);
      if (opcode) replaced[index] = [{ ...cloneOp(op), opcode, guard: kind === 'data' ? op.guard : undefined }];
    }
    replaced[chain.links[chain.links.length - 1].index].push(...checksOf(chain, request));
  }
  return replaced.flat();
}

/** General percolation: the chosen operations become silent, and drop their guards where nothing else needs them. */
export function silence(
  ops: readonly MachineOp[],
  support: SpeculationSupport,
  isChosen: (op: MachineOp) => boolean,
): MachineOp[] {
  const definitions = new Map<Reg, number>();
  for (const { dests } of ops) for (const dest of dests) definitions.set(dest, (definitions.get(dest) ?? 0) + 1);
  return ops.map((op) => {
    const opcode = isChosen(op) && support.silent?.(op);
    if (!opcode) return op;
    const keepsGuard = op.merges || definitions.get(op.dests[0]) !== 1;
    return { ...cloneOp(op), opcode, guard: keepsGuard ? op.guard : undefined };
  });
}
