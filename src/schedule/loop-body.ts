/**
 * A one-block loop in dynamic single assignment: each value of an iteration has a name of its own, a value from an
 * earlier iteration is read through a stand-in, and copies have become renamings. Every code schema starts here.
 */
import { cloneOp, forEachUse, newOp, newReg } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from '../mcode/code-generator.js';
import { isVirtual, type MachineFunction, type MachineOp, renameRegisters } from '../mcode/mcode.js';
import { required } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';

export interface EarlierValue {
  readonly value: Reg;
  readonly distance: number;
}

export interface LoopBody {
  readonly ops: readonly MachineOp[];
  /** Absent in a counted loop; else the predicate that says to go on. */
  readonly condition?: Reg;
  /** What each stand-in stands for. */
  readonly carried: ReadonlyMap<Reg, EarlierValue>;
  /** Where the values of the iterations before the first come from. */
  readonly initial: readonly (EarlierValue & { readonly source: Reg })[];
  /** What the code after the loop takes from the last iteration. */
  readonly results: readonly { readonly dest: Reg; readonly source: Reg }[];
  /** Registers that are updated where they stand, such as a pointer with post-increment. They keep their names. */
  readonly inPlace: ReadonlySet<Reg>;
  /** Runs before the loop. */
  readonly setup: readonly MachineOp[];
  /** On a clustered machine: how it is spread, and an II that no other partition could beat. */
  readonly partition?: { readonly remark: string; readonly leastIi: number };
}

export interface LoopCode {
  /** Without the branches. */
  readonly ops: readonly MachineOp[];
  readonly condition?: Reg;
  readonly liveOut: readonly Reg[];
}

/** Each iteration needs predicates of its own, which are false while it is not running; invariant ones are remade. */
function separateInvariants(
  func: MachineFunction,
  isa: InstructionSet,
  code: LoopCode,
): LoopCode & { setup: MachineOp[] } {
  const defined = new Set(code.ops.flatMap(({ dests }) => dests));
  const setup: MachineOp[] = [];
  const tests: MachineOp[] = [];
  const remade = new Map<Reg, Reg>();
  const localize = (reg: Reg): Reg => {
    if (reg.type !== 'pred' || reg.hardwired || defined.has(reg)) return reg;
    return getOrMake(remade, reg, () => {
      const [flag, local] = [newReg(func, 'i32'), newReg(func, 'pred')];
      setup.push(...isa.predicateToInteger(func, flag, reg));
      tests.push(isa.integerToPredicate(func, local, flag));
      return local;
    });
  };
  const ops = code.ops.map((original) => {
    const op = cloneOp(original);
    renameRegisters(op, localize);
    if (op.srcs[0]?.kind !== 'slot') return op;
    // How many operations a slot's address takes is not known until the frame is, so it is made outside.
    const address = newReg(func, op.dests[0].type);
    setup.push(newOp(op.opcode, [address], op.srcs));
    return newOp('copy', op.dests, [address], op);
  });
  const condition = code.condition && localize(code.condition);
  return { ops: [...tests, ...ops], condition, liveOut: code.liveOut, setup };
}

function updatesInPlace(isa: InstructionSet, op: MachineOp, dest: Reg): boolean {
  return op.merges === true || (isa.describe(op).increments === true && dest === op.dests[op.dests.length - 1]);
}

function findInPlace(isa: InstructionSet, ops: readonly MachineOp[]): Set<Reg> {
  const written = new Set<Reg>();
  const inPlace = new Set<Reg>();
  for (const op of ops) {
    for (const dest of op.dests) {
      if (isVirtual(dest) ? !written.has(dest) && updatesInPlace(isa, op, dest) : !dest.hardwired) inPlace.add(dest);
      written.add(dest);
    }
  }
  return inPlace;
}

/** The copies between rotating values that no later operation updates. */
function findRenamings(isa: InstructionSet, ops: readonly MachineOp[], rotates: (reg: Reg) => boolean): Set<MachineOp> {
  const updatedLater = new Set<unknown>();
  const renamings = new Set<MachineOp>();
  for (const op of ops.toReversed()) {
    const isPlainCopy = op.opcode === 'copy' && !op.guard && !op.merges;
    if (isPlainCopy && [op.dests[0], op.srcs[0] as Reg].every((reg) => rotates(reg) && !updatedLater.has(reg))) {
      renamings.add(op);
    }
    for (const dest of op.dests) if (updatesInPlace(isa, op, dest)) updatedLater.add(dest);
  }
  return renamings;
}

type Renamed = Pick<LoopBody, 'ops' | 'condition' | 'carried' | 'initial' | 'results'>;

/** Gives instead a copy that must stay, where renamings form a cycle or ask one value to start as two. */
function rename(
  func: MachineFunction,
  isa: InstructionSet,
  code: LoopCode,
  rotates: (reg: Reg) => boolean,
  renamings: ReadonlySet<MachineOp>,
): Renamed | MachineOp {
  const current = new Map<Reg, Reg>();
  const lastWriter = new Map<Reg, MachineOp>();
  const standsFor = new Map<Reg, Reg>();
  const standIns = new Map<Reg, Reg>();
  const read = (reg: Reg): Reg => {
    const name = rotates(reg) ? (current.get(reg) ?? standIns.get(reg)) : reg;
    if (name) return name;
    const standIn = newReg(func, reg.type);
    standIns.set(reg, standIn);
    standsFor.set(standIn, reg);
    return standIn;
  };
  const ops: MachineOp[] = [];
  for (const original of code.ops) {
    for (const dest of original.dests) lastWriter.set(dest, original);
    if (renamings.has(original)) {
      current.set(original.dests[0], read(original.srcs[0] as Reg));
      continue;
    }
    const op = { ...cloneOp(original), dests: [] as Reg[] };
    renameRegisters(op, read);
    op.dests = original.dests.map((dest) => {
      if (rotates(dest) && !updatesInPlace(isa, original, dest)) current.set(dest, newReg(func, dest.type));
      return read(dest);
    });
    ops.push(op);
  }
  const results = code.liveOut.filter(rotates).map((dest) => ({ dest, source: read(dest) }));

  const carried = new Map<Reg, EarlierValue>();
  const initial = new Map<string, EarlierValue & { source: Reg }>();
  for (const [standIn, source] of standsFor) {
    let value = required(current.get(source), 'definition');
    let distance = 1;
    for (let earlier = standsFor.get(value); earlier; earlier = standsFor.get(value)) {
      if (distance++ > standsFor.size) return required(lastWriter.get(earlier), 'copy');
      value = required(current.get(earlier), 'definition');
    }
    const rival = initial.get(`${value.id} ${distance}`);
    if (rival) {
      const writers = [source, rival.source].map((reg) => required(lastWriter.get(reg), 'definition'));
      return required(
        writers.find((op) => renamings.has(op)),
        'copy',
      );
    }
    carried.set(standIn, { value, distance });
    initial.set(`${value.id} ${distance}`, { value, distance, source });
  }
  return { ops, condition: code.condition && read(code.condition), carried, initial: [...initial.values()], results };
}

export function buildLoopBody(func: MachineFunction, isa: InstructionSet, original: LoopCode): LoopBody {
  const code = separateInvariants(func, isa, original);
  const inPlace = findInPlace(isa, code.ops);
  const defined = new Set(code.ops.flatMap(({ dests }) => dests));
  const rotates = (reg: Reg): boolean => isVirtual(reg) && defined.has(reg) && !inPlace.has(reg);
  const renamings = findRenamings(isa, code.ops, rotates);
  for (;;) {
    const outcome = rename(func, isa, code, rotates, renamings);
    if ('carried' in outcome) return { ...outcome, inPlace, setup: code.setup };
    renamings.delete(outcome);
  }
}

/** The virtual registers that the loop reads and never writes. */
export function invariantsOf({ ops, carried }: LoopBody): Set<Reg> {
  const defined = new Set(ops.flatMap(({ dests }) => dests));
  const invariants = new Set<Reg>();
  for (const op of ops)
    forEachUse(op, (reg) => isVirtual(reg) && !defined.has(reg) && !carried.has(reg) && invariants.add(reg));
  return invariants;
}

/** The values that a later iteration, the branch or the code after the loop reads. */
export function escapingValues({ carried, results, condition, inPlace }: LoopBody): Set<Reg> {
  const values = [...carried.values()].map(({ value }) => value);
  return new Set([...values, ...results.map(({ source }) => source), ...inPlace, ...(condition ? [condition] : [])]);
}

/** The operations whose results reach `root`, in this iteration or a later one. */
export function feedersOf(ops: readonly MachineOp[], root: Reg): Set<MachineOp> {
  const writers = new Map<Reg, MachineOp[]>();
  for (const op of ops) for (const dest of op.dests) getOrMake(writers, dest, () => []).push(op);
  const feeders = new Set<MachineOp>();
  const values = new Set([root]);
  for (const value of values) {
    for (const op of value.hardwired ? [] : (writers.get(value) ?? [])) {
      feeders.add(op);
      forEachUse(op, (reg) => values.add(reg));
    }
  }
  return feeders;
}
