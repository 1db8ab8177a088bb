/** States a loop body as a modulo scheduling problem, and reads a schedule back as the rows of a kernel. */
import type { Reg } from '../lcode/ir.js';
import { operationClassOf, type ScheduleContext } from '../mcode/code-generator.js';
import type { IssueGroup, MachineOp } from '../mcode/mcode.js';
import { getOrMake } from '../support/memo.js';
import {
  carriedMemoryDependences,
  type Dependence,
  flowLatency,
  forEachRead,
  outputLatency,
  straightDependences,
} from './dependences.js';
import type { LoopBody } from './loop-body.js';
import type { ModuloOperation, ModuloProblem, ModuloSchedule } from './modulo-problem.js';

export interface LoopProblem extends ModuloProblem {
  /** The body's operations, then those of the loop's control, the branch last. */
  readonly ops: readonly MachineOp[];
  readonly edges: readonly Dependence[];
  readonly branch: number;
}

function carriedRegisterDependences(context: ScheduleContext, body: LoopBody, ops: readonly MachineOp[]): Dependence[] {
  const writers = new Map<Reg, number[]>();
  for (const [index, { dests }] of ops.entries())
    for (const dest of dests) getOrMake(writers, dest, () => []).push(index);
  const edges: Dependence[] = [];
  for (const [index, op] of ops.entries()) {
    forEachRead(op, (reg) => {
      const isInPlace = body.inPlace.has(reg);
      const { value, distance } = body.carried.get(reg) ?? { value: reg, distance: isInPlace ? 1 : 0 };
      for (const writer of distance > 0 ? (writers.get(value) ?? []) : []) {
        const producer = { ...ops[writer], dests: ops[writer].dests.map((dest) => (dest === value ? reg : dest)) };
        const latency = flowLatency(context, producer, op, reg);
        edges.push({ from: writer, to: index, latency, distance, kind: 'flow', value: value.id });
        if (isInPlace && writer !== index) edges.push({ from: index, to: writer, latency: 0, distance, kind: 'anti' });
      }
    });
  }
  for (const reg of body.inPlace) {
    for (const from of writers.get(reg) ?? []) {
      for (const to of writers.get(reg) ?? []) {
        edges.push({ from, to, latency: outputLatency(context, ops[from], ops[to], reg), distance: 1, kind: 'output' });
      }
    }
  }
  return edges;
}

/** A load that is expected to miss gets the latency that the loop passes ask for. */
function allowingForMiss(edge: Dependence, { memory, dests }: MachineOp): Dependence {
  const latency = edge.kind === 'flow' && edge.value === dests[0]?.id ? (memory?.latency ?? 0) : 0;
  return latency > edge.latency ? { ...edge, latency } : edge;
}

export function loopProblem(context: ScheduleContext, body: LoopBody, control: readonly MachineOp[]): LoopProblem {
  const ops = [...body.ops, ...control];
  const kinds = new Map<string, ModuloOperation>();
  const operationOf = (op: MachineOp): ModuloOperation => {
    const encoding = context.isa.encodingUses(op);
    const alternatives = operationClassOf(context, op)?.alternatives ?? [[]];
    return { name: op.opcode, alternatives: alternatives.map((table) => [...table, ...encoding]) };
  };
  return {
    ops,
    resources: [...context.machine.resources, ...context.isa.encodingResources],
    operations: ops.map((op) =>
      getOrMake(kinds, `${op.opcode} ${op.dests[0]?.type} ${context.isa.describe(op).operationClass}`, () =>
        operationOf(op),
      ),
    ),
    edges: [
      ...[...straightDependences(context, ops), ...carriedRegisterDependences(context, body, ops)].map((edge) =>
        allowingForMiss(edge, ops[edge.from]),
      ),
      ...carriedMemoryDependences(context, ops),
    ],
    branch: ops.length - 1,
  };
}

/** The places of a row, each after those that it must follow. */
function inOrder(after: readonly number[]): number[] {
  const order: number[] = [];
  for (let placed = 0; order.length < after.length; placed |= 1 << order[order.length - 1]) {
    order.push(after.findIndex((mask, place) => !(placed & (1 << place)) && !(mask & ~placed)));
  }
  return order;
}

/** The `after` masks of the places in `kept`, in terms of their positions there. */
export function renumbered(after: readonly number[], kept: readonly number[]): number[] {
  return kept.map((place) =>
    kept.reduce((bits, other, index) => (after[place] & (1 << other) ? bits | (1 << index) : bits), 0),
  );
}

/** The indices of each cycle's operations, in an order that the dependences allow. */
export function kernelRows(
  { edges, branch }: LoopProblem,
  { ii, times }: ModuloSchedule,
): { members: number[]; after: number[] }[] {
  const rows = Array.from({ length: ii }, () => ({ members: [] as number[], after: [] as number[] }));
  const place = times.map((time, index) => rows[time % ii].members.push(index) - 1);
  for (const row of rows) row.after = row.members.map(() => 0);
  for (const { from, to, distance } of edges) {
    if (from !== to && times[from] === times[to] + distance * ii)
      rows[times[to] % ii].after[place[to]] |= 1 << place[from];
  }
  rows[ii - 1].after[place[branch]] = (1 << place[branch]) - 1;
  return rows.map(({ members, after }) => {
    const order = inOrder(after);
    return { members: order.map((from) => members[from]), after: renumbered(after, order) };
  });
}

export function issueGroups(problem: LoopProblem, schedule: ModuloSchedule, ops: readonly MachineOp[]): IssueGroup[] {
  return kernelRows(problem, schedule).map(({ members, after }) => ({
    ops: members.map((index) => ops[index]),
    units: members.map((index) => schedule.choices[index]),
    origins: members,
    after,
  }));
}
