/**
 * Inserts the instructions that wake floating units in time, after Liao and He, "Power Modeling and Reduction of VLIW
 * Processors", section 3.2. From each cycle that needs units, it walks upstream along the likely paths, to a free slot
 * far enough ahead. Requires final schedules. Only time and energy depend on the result: a unit that nothing has woken
 * holds the machine up.
 */
import { newOp } from '../lcode/builder.js';
import type { Operand } from '../lcode/ir.js';
import type { ReservationTable } from '../machine/machine.js';
import { busyCycles } from '../machine/widths.js';
import { operationClassOf, type ScheduleContext } from '../mcode/code-generator.js';
import { fileOf, type IssueGroup, type MachineBlock, type MachineFunction, type MachineOp } from '../mcode/mcode.js';
import { MAX_RAMP_OPERAND, type RampTimes, rampTimes } from '../sim/power/ramping.js';
import { required } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';

/** Units are not woken from where the chance of needing them is less, as inside a loop that comes first. */
const LEAST_CHANCE = 0.15;
/** How far past the ideal cycle the search for a free slot goes. */
const MAX_SLIDE = 8;

interface Ramp {
  readonly units: number;
  readonly delay: number;
}

interface Cycle {
  readonly group: IssueGroup;
  readonly isInKernel: boolean;
  /** The floating units that it holds. */
  readonly units: number;
  readonly calls: boolean;
  readonly sources: Edge[];
  /** In a free slot of this cycle, and in a new cycle before it. */
  inside?: Ramp;
  before?: Ramp;
}

interface Edge {
  readonly from: Cycle;
  readonly chance: number;
}

/** A cycle on a path to one that needs units. */
interface Upstream {
  readonly cycle: Cycle;
  readonly distance: number;
  readonly chance: number;
}

const number = (value: number): Operand => ({
  kind: 'int',
  type: 'i32',
  value: BigInt(Math.min(value, MAX_RAMP_OPERAND)),
});
const rampOp = ({ units, delay }: Ramp): MachineOp => newOp('ramp', [], [number(units), number(delay)]);
const isFloatRegister = (operand: Operand): boolean => operand.kind === 'reg' && fileOf(operand) === 'float';

function merged(old: Ramp | undefined, { units, delay }: Ramp): Ramp {
  return { units: Math.max(units, old?.units ?? 0), delay: Math.min(delay, old?.delay ?? delay) };
}

function takenChance({ guard, probability, targets = [] }: MachineOp, isCounted: boolean): number {
  if (targets.length > 1) return 1 / targets.length;
  return probability ?? (isCounted ? 0.9 : guard ? 0.5 : 1);
}

class RampInserter {
  private readonly cycles = new Map<MachineBlock, Cycle[]>();
  private readonly times: RampTimes;
  private readonly heldResources: ReadonlySet<number>;
  private readonly slots = new Map<Cycle, number>();
  private readonly sample = rampOp({ units: 1, delay: 0 });

  constructor(
    private readonly func: MachineFunction,
    private readonly context: ScheduleContext,
    private readonly isFloating: (className: string) => boolean,
  ) {
    this.times = rampTimes(context.machine);
    const usages = [...context.machine.operations.values()].flatMap(({ alternatives }) => alternatives.flat());
    this.heldResources = new Set(usages.filter(({ cycle }) => cycle > 0).map(({ resource }) => resource));
  }

  run(): void {
    for (const block of this.func.blocks) this.cycles.set(block, this.cyclesOf(block));
    for (const block of this.func.blocks) this.linkFrom(block);
    for (const cycle of [...this.cycles.values()].flat()) {
      const units = Math.max(cycle.units, this.passesFloats(cycle) ? 1 : 0);
      if (units > 0) this.provide({ cycle, distance: 0, chance: 1 }, units, undefined, new Set());
    }
    for (const [block, cycles] of this.cycles) this.rewrite(block, cycles);
  }

  private cyclesOf(block: MachineBlock): Cycle[] {
    const { isa } = this.context;
    const groups = required(this.func.schedules.get(block), 'schedule');
    const held = groups.map(() => 0);
    for (const [index, { ops }] of groups.entries()) {
      for (const operation of ops.flatMap((op) => operationClassOf(this.context, op) ?? [])) {
        const end = this.isFloating(operation.name) ? Math.min(groups.length, index + busyCycles(operation)) : 0;
        for (let cycle = index; cycle < end; cycle++) held[cycle]++;
      }
    }
    const isInKernel = this.func.kernels.has(block);
    return groups.map((group, index) => {
      const calls = group.ops.some((op) => isa.describe(op).effect === 'call');
      return { group, isInKernel, units: held[index], calls, sources: [] };
    });
  }

  /** Functions are compiled apart, so floating arguments and results stand for the work of the other side. */
  private passesFloats({ group }: Cycle): boolean {
    return group.ops.some((op) => {
      const { effect } = this.context.isa.describe(op);
      return (effect === 'call' || (effect === 'branch' && !op.targets)) && op.srcs.some(isFloatRegister);
    });
  }

  /** A block without cycles only falls through. */
  private link(edge: Edge, target: MachineBlock | undefined): void {
    if (!target || edge.chance === 0) return;
    const [first] = required(this.cycles.get(target), 'cycles');
    if (first) first.sources.push(edge);
    else this.link(edge, target.ops.at(-1)?.targets?.[0]);
  }

  private linkFrom(block: MachineBlock): void {
    const cycles = required(this.cycles.get(block), 'cycles');
    const last = block.ops.at(-1);
    for (const [index, from] of cycles.entries()) {
      let chance = 1;
      for (const op of from.group.ops) {
        const { effect, counted = false } = this.context.isa.describe(op);
        if (effect !== 'branch') continue;
        const taken = takenChance(op, counted || (from.isInKernel && op.targets?.[0] === block));
        for (const target of op.targets ?? []) this.link({ from, chance: chance * taken }, target);
        chance *= (op.targets?.length ?? 0) > 1 ? 0 : 1 - taken;
      }
      if (index + 1 < cycles.length) cycles[index + 1].sources.push({ from, chance });
      else if (last?.opcode === 'fallthrough') this.link({ from, chance }, last.targets?.[0]);
    }
  }

  private upstream({ cycle, distance, chance }: Upstream): Upstream[] {
    return cycle.sources.map((edge) => ({ cycle: edge.from, distance: distance + 1, chance: chance * edge.chance }));
  }

  /** Whether on every path to a place, enough units were used so recently that they will still be awake. */
  private isCovered(place: Upstream, units: number, known = new Map<Cycle, number>()): boolean {
    const { cycle, distance } = place;
    if (distance > this.times.wait || cycle.calls) return false;
    if (cycle.units >= units || (known.get(cycle) ?? -1) >= distance) return true;
    const covered =
      cycle.sources.length > 0 && this.upstream(place).every((source) => this.isCovered(source, units, known));
    if (covered) known.set(cycle, distance);
    return covered;
  }

  /** Wakes units for the paths that lead through `place`. `nearer` is the farthest free slot after it. */
  private provide(place: Upstream, units: number, nearer: Upstream | undefined, seen: Set<Cycle>): void {
    const { lead } = this.times;
    const settleFor = (slot: Upstream | undefined): void => {
      if (slot) slot.cycle.inside = merged(slot.cycle.inside, { units, delay: Math.max(0, slot.distance - lead) });
    };
    if (place.cycle.sources.length === 0) settleFor(nearer);
    for (const source of this.upstream(place)) {
      if (source.chance < LEAST_CHANCE) settleFor(nearer);
      if (source.chance < LEAST_CHANCE || seen.has(source.cycle) || this.isCovered(source, units)) continue;
      seen.add(source.cycle);
      // A callee may be long or short, so there is a request on each side of it.
      if (source.cycle.calls) settleFor(nearer);
      const slot = this.freeSlot(source.cycle) >= 0 ? source : undefined;
      if (slot && source.distance >= lead) settleFor(slot);
      else if (source.distance < lead + MAX_SLIDE) this.provide(source, units, slot ?? nearer, seen);
      else if (source.cycle.isInKernel || this.mustLead(source.cycle)) settleFor(nearer);
      else source.cycle.before = merged(source.cycle.before, { units, delay: source.distance + 1 - lead });
    }
  }

  private mustLead({ group }: Cycle): boolean {
    return group.ops.some((op) => this.context.isa.describe(op).leads);
  }

  /** It goes first, so that no branch of the cycle skips it. */
  private joined({ ops, after, units }: IssueGroup, ramp: MachineOp, unit: number): IssueGroup {
    const leaves = (op: MachineOp): boolean =>
      ['branch', 'call', 'check'].includes(this.context.isa.describe(op).effect);
    return {
      ops: [ramp, ...ops],
      after: [0, ...after.map((bits, index) => (bits << 1) | (leaves(ops[index]) ? 1 : 0))],
      units: [unit, ...ops.map((_, index) => units?.[index] ?? 0)],
    };
  }

  private get alternatives(): readonly ReservationTable[] {
    return required(operationClassOf(this.context, this.sample), 'class of ramp-up instructions').alternatives;
  }

  /** The alternative on which a ramp-up instruction fits into a cycle without disturbing others, or -1. */
  private freeSlot(cycle: Cycle): number {
    const { machine, isa } = this.context;
    const { group } = cycle;
    // A buffered loop's cycles overlap in ways that its schedule does not show.
    if (cycle.isInKernel && machine.loopBuffer) return -1;
    return getOrMake(this.slots, cycle, () => {
      const taken = group.ops.flatMap(
        (op, index) => operationClassOf(this.context, op)?.alternatives[group.units?.[index] ?? 0] ?? [],
      );
      const fits = (table: ReservationTable): boolean =>
        table.every(
          ({ resource }) =>
            !this.heldResources.has(resource) &&
            [...taken, ...table].filter((usage) => usage.resource === resource).length <=
              machine.resources[resource].count,
        );
      const unit = this.alternatives.findIndex(fits);
      return unit >= 0 && isa.fitsOneCycle(this.joined(group, this.sample, unit)) ? unit : -1;
    });
  }

  private rewrite(block: MachineBlock, cycles: readonly Cycle[]): void {
    const groups: IssueGroup[] = [];
    const place = (ramp: Ramp, index: number): MachineOp => {
      const following = cycles.slice(index).find(({ group }) => group.ops.length > 0)?.group.ops[0];
      const op = { ...rampOp(ramp), position: following?.position };
      block.ops.splice(following ? block.ops.indexOf(following) : -1, 0, op);
      return op;
    };
    for (const [index, cycle] of cycles.entries()) {
      const { group, before, inside } = cycle;
      if (before) groups.push({ ops: [place(before, index)], after: [0], units: [0] });
      groups.push(inside ? this.joined(group, place(inside, index), this.freeSlot(cycle)) : group);
    }
    this.func.schedules.set(block, groups);
  }
}

export function insertRampUps(
  func: MachineFunction,
  context: ScheduleContext,
  isFloating: (className: string) => boolean,
): void {
  const { features, clusters, operations } = context.machine;
  // Where ramping is impossible, the simulator says why.
  if (!features.has('ramp-up') || clusters || ![...operations.keys()].some(isFloating)) return;
  new RampInserter(func, context, isFloating).run();
}
