/**
 * Modulo variable expansion (Lam), for machines without rotation. The kernel is unrolled until no value outlives a
 * round of it, between a prologue and an epilogue. The original loop stays, for the last trips and for short loops.
 */
import { cloneOp, newBlock, newReg } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import type { CounterSupport, ScheduleContext } from '../../mcode/code-generator.js';
import {
  copyOp,
  type IssueGroup,
  jumpOp,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  newRegLike,
  REGISTER_FILES,
  renameRegisters,
} from '../../mcode/mcode.js';
import type { Lifetime } from '../../regalloc/rotating.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { invariantsOf, type LoopBody } from '../loop-body.js';
import { kernelRows, type LoopProblem, loopProblem, renumbered } from '../loop-problem.js';
import type { ModuloSchedule } from '../modulo-problem.js';
import { countByFile, type FileCounts, type KernelPlan, Lifetimes, type LoopSchema, type LoopSite } from './schema.js';

interface Expansion extends LoopSite {
  readonly func: MachineFunction;
  readonly counters: CounterSupport;
  readonly body: LoopBody;
  readonly problem: LoopProblem;
  readonly schedule: ModuloSchedule;
  readonly stages: number;
  readonly copies: number;
  readonly lifetimes: ReadonlyMap<Reg, Lifetime>;
  /** For each value, the colour of its instance in each copy of the kernel. */
  readonly colors: ReadonlyMap<Reg, readonly Color[]>;
}

interface Color {
  readonly like: Reg;
  /** Set where its values' definitions overwrite a second register, this far away. */
  readonly neighbour?: number;
  readonly busy: Uint8Array;
}

/** First fit of the lifetimes, pairs first and then the longest, around one round of the kernel. */
function colorLifetimes(
  lifetimes: ReadonlyMap<Reg, Lifetime>,
  neighbours: ReadonlyMap<Reg, number | undefined>,
  ii: number,
  copies: number,
): Map<Reg, Color[]> {
  const round = ii * copies;
  const palette: Color[] = [];
  const colors = new Map<Reg, Color[]>();
  const rank = ([value, { start, end }]: [Reg, Lifetime]): number => end - start + (neighbours.get(value) ? round : 0);
  for (const [value, { start, end }] of [...lifetimes].sort((a, b) => rank(b) - rank(a))) {
    const neighbour = neighbours.get(value);
    const suits = (color: Color): boolean =>
      color.like.type === value.type &&
      color.like.cluster === value.cluster &&
      (!neighbour || color.neighbour === neighbour);
    for (let copy = 0; copy < copies; copy++) {
      const cycles = Array.from({ length: end - start + 1 }, (_, age) => (copy * ii + start + age) % round);
      let color = palette.find((each) => suits(each) && cycles.every((cycle) => !each.busy[cycle]));
      if (!color) {
        color = { like: value, neighbour, busy: new Uint8Array(round) };
        palette.push(color);
      }
      for (const cycle of cycles) color.busy[cycle] = 1;
      getOrMake(colors, value, () => []).push(color);
    }
  }
  return colors;
}

/** Gives an operation of an iteration its registers. What the kernel never sees gets a register of its own. */
function namer({
  func,
  body,
  schedule: { ii },
  stages,
  copies,
  lifetimes,
  colors,
}: Expansion): (reg: Reg, iteration: number) => Reg {
  const [kernelStart, kernelEnd] = [(stages - 1) * ii, (stages - 1 + copies) * ii];
  const registers = new Map<Color | string, Reg>();
  return (reg, reader) => {
    const { value, distance } = body.carried.get(reg) ?? { value: reg, distance: 0 };
    const lifetime = lifetimes.get(value);
    if (!lifetime) return reg;
    const iteration = reader - distance;
    const touchesKernel = iteration * ii + lifetime.end >= kernelStart && iteration * ii + lifetime.start < kernelEnd;
    const color = required(colors.get(value), 'colours')[((iteration % copies) + copies) % copies];
    return getOrMake(registers, touchesKernel ? color : `${value.id} ${iteration}`, () => newRegLike(func, value));
  };
}

/** The cycles of the steps from `first` up to `last`, in a run of the prologue, one round of the kernel and the epilogue. */
function steps(
  expansion: Expansion,
  name: (reg: Reg, iteration: number) => Reg,
  first: number,
  last: number,
): IssueGroup[] {
  const { problem, schedule, stages, copies } = expansion;
  const iterations = stages - 1 + copies;
  const rows = kernelRows(problem, schedule);
  const groups: IssueGroup[] = [];
  for (let step = first; step < last; step++) {
    for (const { members, after } of rows) {
      const iterationOf = (index: number): number => step - Math.floor(schedule.times[index] / schedule.ii);
      const runs = (index: number): boolean =>
        index === problem.branch ? step === iterations - 1 : iterationOf(index) >= 0 && iterationOf(index) < iterations;
      const order = [...members.keys()].filter((place) => runs(members[place]));
      const ops = order.map((place) => {
        const op = cloneOp(problem.ops[members[place]]);
        // Its dependences are known within one iteration, and this code mixes several.
        for (const each of [op, ...(op.inner ?? [])]) each.memory &&= { ...each.memory, summary: undefined };
        renameRegisters(op, (reg) => name(reg, iterationOf(members[place])));
        return op;
      });
      const units = order.map((place) => schedule.choices[members[place]]);
      groups.push({ ops, after: renumbered(after, order), units, origins: order.map((place) => members[place]) });
    }
  }
  return groups;
}

function install(expansion: Expansion): MachineBlock {
  const { func, counters, body, problem, schedule, stages, copies, block, preheader } = expansion;
  const [prologue, kernel, epilogue] = [preheader.weight, block.weight / copies, preheader.weight].map((weight) =>
    newBlock(func, weight),
  );
  const [counter] = block.ops[block.ops.length - 2].dests;
  const iterations = stages - 1 + copies;
  const name = namer(expansion);
  const straight = (groups: readonly IssueGroup[]): MachineOp[] => groups.flatMap(({ ops }) => ops);

  // The kernel's branch belongs to an iteration that has been running for a while, and must leave a trip over.
  const bias = copies + Math.floor(schedule.times[problem.branch] / schedule.ii);
  const spare = newReg(func, counter.type);
  const tooFew = counters.branchIf(func, spare, 'negative', block);
  tooFew[tooFew.length - 1].probability = 0.1;
  preheader.ops.splice(-1, 1, ...counters.add(func, spare, counter, -iterations), ...tooFew, jumpOp(prologue));

  prologue.ops = [
    ...body.setup,
    ...counters.add(func, counter, counter, -bias),
    ...body.initial.map(({ value, distance, source }) => copyOp(name(value, -distance), source)),
    ...straight(steps(expansion, name, 0, stages - 1)),
    jumpOp(kernel),
  ];
  const groups = steps(expansion, name, stages - 1, iterations);
  kernel.ops = [...straight(groups), jumpOp(epilogue)];
  kernel.ops[kernel.ops.length - 2].targets = [kernel];
  kernel.loopPosition = block.loopPosition;
  func.schedules.set(kernel, groups);
  epilogue.ops = [
    ...straight(steps(expansion, name, iterations, iterations + stages - 1)),
    ...body.initial.map(({ value, distance, source }) => copyOp(source, name(value, iterations - distance))),
    ...counters.add(func, counter, counter, bias),
    jumpOp(block),
  ];
  block.weight = (preheader.weight * (copies + 1)) / 2;
  func.blocks.splice(func.blocks.indexOf(block), 0, prologue, kernel, epilogue);
  return kernel;
}

export function expandedSchema(
  func: MachineFunction,
  context: ScheduleContext,
  counters: CounterSupport,
  available: FileCounts,
): LoopSchema {
  const shortOf = (held: readonly Reg[]): keyof FileCounts | undefined => {
    const counts = countByFile(held);
    return REGISTER_FILES.find((file) => counts[file] > available[file]);
  };
  return {
    name: 'expanded',
    adopt({ block }, { ops }) {
      const back = block.ops[block.ops.length - 2];
      if (back.opcode !== 'loop')
        return 'its trips cannot be counted beforehand, and the machine has no rotating registers';
      const [counter] = back.dests;
      const control = [
        ...counters.add(func, counter, counter, -1),
        ...counters.branchIf(func, counter, 'not-negative', block),
      ];
      return { ops: [...ops, ...control], liveOut: [] };
    },
    stage(site, whole) {
      const body = { ...whole, ops: whole.ops.slice(0, -1) };
      const problem = loopProblem(context, body, whole.ops.slice(-1));
      const standing = [...invariantsOf(body), ...body.inPlace];
      const neighbours = new Map(body.ops.map((op) => [op.dests[0], context.isa.describe(op).neighbour]));
      const plan = (schedule: ModuloSchedule): KernelPlan => {
        const { ii, times } = schedule;
        const stages = Math.floor(Math.max(...times) / ii) + 1;
        const lifetimes = new Lifetimes(body, ii).addSchedule(context, problem, times);
        // A counter or a pointer that steps itself needs no copies of the kernel.
        const stepping = [...lifetimes.fittingOneRegister(problem, times)].filter((value) => {
          const { start, end } = required(lifetimes.byValue.get(value), 'lifetime');
          return end - start === ii && !neighbours.get(value);
        });
        // The original loop starts from these once the epilogue is done.
        for (const { value, distance } of body.initial) lifetimes.cover(value, distance * ii);
        const shared = new Map([...lifetimes.byValue].filter(([value]) => !stepping.includes(value)));
        const copies = Math.max(1, ...[...shared.values()].map(({ start, end }) => Math.ceil((end - start + 1) / ii)));
        const colors = colorLifetimes(shared, neighbours, ii, copies);
        for (const like of stepping) colors.set(like, new Array(copies).fill({ like, busy: new Uint8Array() }));
        const expanded = [...new Set([...colors.values()].flat())].flatMap(({ like, neighbour }) =>
          neighbour ? [like, like] : like,
        );
        return {
          ...{ schedule, stages, copies, rotating: countByFile([]), overhead: (stages + copies) * ii },
          shortOf: shortOf([...standing, ...expanded]),
          install: () =>
            install({
              ...site,
              func,
              counters,
              body,
              problem,
              schedule,
              stages,
              copies,
              lifetimes: lifetimes.byValue,
              colors,
            }),
        };
      };
      return { body, problem, shortOf: shortOf(standing), plan };
    },
  };
}
