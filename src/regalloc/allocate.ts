/**
 * Priority-based allocation on live ranges: the values that gain most from a register choose first, the rest are
 * spilled, and the whole is repeated with the short ranges that spilling made. Leaves only machine registers.
 */
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet, RegisterChoices, RegisterModel, RegisterSet } from '../mcode/code-generator.js';
import { bankOf, fileOf, isVirtual, type MachineFunction, machineReg, renameRegisters } from '../mcode/mcode.js';
import { InternalError, required } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';
import { isSelfCopy } from './coalesce.js';
import { addRange, computeLiveRanges, countUpTo, lengthOf, overlap, type Range } from './live-ranges.js';
import { neighbourRanges } from './neighbours.js';
import { Sharing } from './sharing.js';
import { rematerializable, spill } from './spill.js';

interface Demands {
  /** By register id: how often it is read or written, and the registers that it is copied to or from. */
  readonly frequency: Float64Array;
  readonly hints: (Reg[] | undefined)[];
  /** The positions at which each set of registers is destroyed. */
  readonly clobbered: Map<RegisterSet, number[]>;
}

function gatherDemands(func: MachineFunction, model: RegisterModel): Demands {
  const demands: Demands = { frequency: new Float64Array(func.nextRegId), hints: [], clobbered: new Map() };
  const hint = ({ id }: Reg, other: Reg): void => {
    demands.hints[id] ??= [];
    demands.hints[id].push(other);
  };
  let position = 0;
  for (const { ops, weight } of func.blocks) {
    const count = (reg: Reg): void => {
      demands.frequency[reg.id] += weight;
    };
    for (const op of ops) {
      forEachUse(op, count);
      op.dests.forEach(count);
      if (op.opcode === 'copy' && op.srcs[0].kind === 'reg' && bankOf(op.srcs[0]) === bankOf(op.dests[0])) {
        hint(op.dests[0], op.srcs[0]);
        hint(op.srcs[0], op.dests[0]);
      }
      const destroyed = model.clobbers(op);
      if (destroyed) getOrMake(demands.clobbered, destroyed, () => []).push(position);
      position += 2;
    }
  }
  return demands;
}

/** Whether the range is live both before and after one of the operations. */
function spansAny(range: Range, positions: readonly number[]): boolean {
  for (let index = 0; index < range.length; index += 2) {
    if (positions[countUpTo(positions, range[index] - 1)] + 1 < range[index + 1]) return true;
  }
  return false;
}

interface FileState {
  readonly tiers: RegisterChoices['tiers'];
  readonly taken: Range[];
  /** For each register, what takes it: a value, or without one a machine register's own use or a neighbour's. */
  readonly claims: { readonly reg?: Reg; readonly range: Range }[][];
  readonly usable: ReadonlySet<number>;
  /** Taking turns keeps neighbouring values apart, which leaves the scheduler free. */
  turn: number;
}

function isVacant({ usable, taken }: FileState, number: number, range: Range): boolean {
  return usable.has(number) && !(taken[number] && overlap(range, taken[number]));
}

function take({ taken, claims }: FileState, number: number, range: Range, reg?: Reg): void {
  taken[number] ??= [];
  addRange(taken[number], range);
  claims[number] ??= [];
  claims[number].push({ reg, range });
}

/** A register whose values all live under guards that exclude this one's. */
function findShared(
  state: FileState,
  sharing: Sharing,
  reg: Reg,
  range: Range,
  destroyed: readonly ReadonlySet<number>[],
): number | undefined {
  if (!sharing.mayShare(reg)) return undefined;
  return [...state.usable].find((number) => {
    if (destroyed.some((set) => set.has(number))) return false;
    const holders = state.claims[number].filter((claim) => overlap(claim.range, range)).map((claim) => claim.reg);
    return holders.every((holder) => holder !== undefined) && sharing.tryJoin(reg, holders);
  });
}

interface Round {
  readonly assigned: Map<Reg, number>;
  readonly spilled: Set<Reg>;
  sharing?: Sharing;
}

function assignRegisters(
  func: MachineFunction,
  isa: InstructionSet,
  model: RegisterModel,
  cheap: ReadonlyMap<Reg, unknown>,
  shares: boolean,
): Round {
  const ranges = computeLiveRanges(func);
  const { frequency, hints, clobbered } = gatherDemands(func, model);
  const neighbours = neighbourRanges(func, isa);
  const files = new Map<number, FileState>();
  const stateOf = (reg: Reg): FileState =>
    getOrMake(files, bankOf(reg), () => {
      const choices = reg.cluster ? required(model.remoteChoices, 'registers of other clusters') : model.choices;
      const { tiers, byHintOnly } = choices[fileOf(reg)];
      return { tiers, taken: [], claims: [], usable: new Set([...tiers.flat(), ...byHintOnly]), turn: 0 };
    });

  const queue: { reg: Reg; range: Range; priority: number }[] = [];
  for (const [reg, range] of ranges) {
    if (reg.physical !== undefined) take(stateOf(reg), reg.physical, range);
    else {
      const density = frequency[reg.id] / (lengthOf(range) + 50) / (cheap.has(reg) ? 4 : 1);
      const priority = func.unspillable.has(reg) ? Number.MAX_SAFE_INTEGER : density;
      // Pairs choose early, while two free registers still lie side by side.
      queue.push({ reg, range, priority: neighbours.has(reg) ? 4 * priority : priority });
    }
  }
  queue.sort((a, b) => b.priority - a.priority || a.range[0] - b.range[0]);

  const round: Round = { assigned: new Map(), spilled: new Set() };
  for (const { reg, range } of queue) {
    const file = fileOf(reg);
    const state = stateOf(reg);
    const destroyed = [...clobbered]
      .filter(([, at]) => spansAny(range, at))
      .map(([set]) => (reg.cluster ? (model.remoteClobbers?.(set) ?? set) : set)[file]);
    const claims: [number, Range][] = [[0, range], ...(neighbours.get(reg) ?? [])];
    const isFree = (number: number): boolean =>
      !destroyed.some((set) => set.has(number)) && claims.every(([step, when]) => isVacant(state, number + step, when));
    const hinted = hints[reg.id]?.map((other) => other.physical ?? round.assigned.get(other) ?? -1);
    // Pairs that cannot be spilled are packed tight, so that all of a kernel's will fit.
    const isPacked = claims.length > 1 && func.unspillable.has(reg);
    let number = isPacked ? [...state.usable].find(isFree) : (hinted?.find(isFree) ?? firstFree(state, isFree));
    if (number === undefined && shares && claims.length === 1) {
      round.sharing ??= new Sharing(func, isa, ranges);
      number = findShared(state, round.sharing, reg, range, destroyed);
    }
    if (number === undefined) {
      if (func.unspillable.has(reg)) throw new InternalError(`too few ${file} registers for one operation`);
      round.spilled.add(reg);
      continue;
    }
    round.assigned.set(reg, number);
    for (const [step, when] of claims) take(state, number + step, when, step === 0 ? reg : undefined);
  }
  return round;
}

function firstFree(state: FileState, isFree: (number: number) => boolean): number | undefined {
  const [first, ...later] = state.tiers;
  for (let tried = 0; tried < first.length; tried++) {
    const number = first[state.turn++ % first.length];
    if (isFree(number)) return number;
  }
  for (const tier of later) {
    const number = tier.find(isFree);
    if (number !== undefined) return number;
  }
  return undefined;
}

export function allocateRegisters(
  func: MachineFunction,
  isa: InstructionSet,
  model: RegisterModel,
  shares: boolean,
  afterSpilling?: () => void,
): void {
  for (;;) {
    const cheap = rematerializable(func, isa);
    const { assigned, spilled, sharing } = assignRegisters(func, isa, model, cheap, shares);
    if (spilled.size > 0) {
      spill(func, model, spilled, cheap);
      afterSpilling?.();
      continue;
    }
    for (const op of sharing?.harmless ?? []) op.merges = true;
    const toMachine = (reg: Reg): Reg =>
      isVirtual(reg) ? machineReg(func, fileOf(reg), required(assigned.get(reg), 'register'), false, reg.cluster) : reg;
    for (const block of func.blocks) {
      for (const op of block.ops) renameRegisters(op, toMachine);
      block.ops = block.ops.filter((op) => !isSelfCopy(op));
    }
    return;
  }
}
