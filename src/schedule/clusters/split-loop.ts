/** Spreads a loop body over the clusters, before it is modulo-scheduled. Every register of the result has a cluster. */
import { cloneOp, newReg } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import { clusterOf, isTransfer } from '../../mcode/clusters.js';
import { discardUnreadPredicates, sweep } from '../../mcode/dead-code.js';
import { copyOp, isVirtual, type MachineFunction, type MachineOp, renameRegisters } from '../../mcode/mcode.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { type EarlierValue, escapingValues, invariantsOf, type LoopBody } from '../loop-body.js';
import { loopProblem } from '../loop-problem.js';
import { computeBounds } from '../modulo/bounds.js';
import { type Clustering, membersOf } from './clustering.js';
import { LoopModel, type Partition } from './loop-model.js';
import { partitionLoop } from './partition.js';

/** Where the program does not say. */
const USUAL_TRIPS = 32;

class Splitter {
  private readonly names = new Map<string, Reg>();
  private readonly carried = new Map<Reg, EarlierValue>();
  private readonly requests = new Map<Reg, MachineOp>();
  private readonly lastWriters = new Map<Reg, number>();

  constructor(
    private readonly func: MachineFunction,
    private readonly model: LoopModel,
    private readonly body: LoopBody,
    private readonly partition: Partition,
  ) {
    model.predict(partition);
    for (const [index, { dests }] of body.ops.entries()) for (const dest of dests) this.lastWriters.set(dest, index);
  }

  /** A value of the loop in a cluster, as it was this many iterations ago. */
  private nameOf(value: Reg, cluster: number, distance = 0): Reg {
    return getOrMake(this.names, `${value.id} ${cluster} ${distance}`, () => {
      const name = { ...newReg(this.func, value.type), cluster };
      if (distance > 0) this.carried.set(name, { value: this.nameOf(value, cluster), distance });
      return name;
    });
  }

  private homeOf(reg: Reg): number {
    const { model, partition } = this;
    return partition.homes[required(model.values[model.indexOf(reg)].group, 'definition')];
  }

  /** What the operation at an index calls a register, in a cluster. */
  private rename(reg: Reg, cluster: number, index: number): Reg {
    const { body, model } = this;
    const { value, distance } = body.carried.get(reg) ?? { value: reg, distance: 0 };
    const lastWriter = isVirtual(value) ? this.lastWriters.get(value) : undefined;
    if (lastWriter === undefined) {
      const instance = model.clustering.instanceOf(reg, cluster);
      if (isVirtual(reg)) this.requests.set(instance, copyOp(instance, reg));
      return instance;
    }
    // Another cluster sees what is updated in place only after its last update.
    const isStale = body.inPlace.has(reg) && cluster !== this.homeOf(reg) && index < lastWriter;
    return this.nameOf(value, cluster, isStale ? 1 : distance);
  }

  private transfersOf(value: Reg): MachineOp[] {
    const { runsIn, wantedIn, values } = this.model;
    const index = this.model.indexOf(value);
    const receivers = membersOf(wantedIn[index] & ~runsIn[required(values[index].group, 'definition')]);
    return receivers.map((cluster) => copyOp(this.nameOf(value, cluster), this.nameOf(value, this.homeOf(value))));
  }

  private operations(): MachineOp[] {
    const { runsIn, groupOf } = this.model;
    return this.body.ops.flatMap((original, index) => {
      const instances = membersOf(runsIn[groupOf[index]]).map((cluster) => {
        const op = cloneOp(original);
        renameRegisters(op, (reg) => this.rename(reg, cluster, index));
        return op;
      });
      const finished = original.dests.filter((dest) => isVirtual(dest) && this.lastWriters.get(dest) === index);
      const transfers = finished.flatMap((dest) => this.transfersOf(dest));
      for (const transfer of transfers) transfer.position = original.position;
      return [...instances, ...transfers];
    });
  }

  /** Each cluster starts from as many earlier values as it reads; a source that none reads keeps its value's home. */
  private initialValues(inPlace: readonly Reg[]): LoopBody['initial'] {
    const reach = new Map<Reg, number>();
    for (const { value, distance } of this.carried.values())
      reach.set(value, Math.max(distance, reach.get(value) ?? 0));
    const starts = [...this.body.initial, ...inPlace.map((reg) => ({ value: reg, distance: 1, source: reg }))];
    return starts.flatMap(({ value, distance, source }) => {
      const clusters = [...Array(this.model.clustering.count).keys()];
      const reading = clusters.filter((cluster) => (reach.get(this.nameOf(value, cluster)) ?? 0) >= distance);
      const home = reading.length === 0 || inPlace.includes(value) ? [this.homeOf(value)] : [];
      return [...home, ...reading].map((cluster) => ({ value: this.nameOf(value, cluster), distance, source }));
    });
  }

  split(): LoopBody {
    const { func, body } = this;
    const { isa } = this.model.clustering.context;
    const atHome = (reg: Reg): Reg => this.rename(reg, this.homeOf(reg), body.ops.length);
    const inPlace = [...body.inPlace].filter(isVirtual);
    const ops = this.operations();
    const results = [...body.results, ...inPlace.map((reg) => ({ dest: reg, source: reg }))];
    const split = {
      ops,
      results: results.map(({ dest, source }) => ({ dest, source: atHome(source) })),
      carried: this.carried,
      initial: this.initialValues(inPlace),
      inPlace: new Set([...body.inPlace].map((reg) => (isVirtual(reg) ? atHome(reg) : reg))),
      setup: body.setup,
    };
    const wanted = [...escapingValues(split), ...split.initial.map(({ value }) => value)];
    discardUnreadPredicates(split.ops, sweep(isa, [split], wanted), isa.discardedPredicate(func));
    const requests = [...invariantsOf(split)].map((instance) => required(this.requests.get(instance), 'invariant'));
    return { ...split, setup: [...body.setup, ...requests] };
  }
}

/** With no transfers, and the work shared out evenly. */
function leastIiOf({ context, count }: Clustering, body: LoopBody): number {
  const { recMii, countedResMii } = computeBounds(loopProblem(context, body, []));
  return Math.max(recMii, Math.ceil(countedResMii / count));
}

function describe({ count }: Clustering, { ops }: LoopBody): string {
  const transfers = ops.filter(isTransfer).length;
  const used = new Set(ops.map(clusterOf)).size;
  return `runs on ${used} of ${count} clusters, with ${transfers} transfer${transfers === 1 ? '' : 's'} a trip`;
}

export function splitLoop(
  func: MachineFunction,
  clustering: Clustering,
  body: LoopBody,
  trips = USUAL_TRIPS,
): LoopBody {
  if (body.ops.length === 0) return body;
  const leastIi = leastIiOf(clustering, body);
  // Its decision to go on guards nearly all of it, and would have to be sent to every cluster.
  if (body.condition) return { ...body, partition: { leastIi, remark: 'runs on one cluster, as a while loop does' } };
  const model = new LoopModel(clustering, body, trips);
  const split = new Splitter(func, model, body, partitionLoop(model)).split();
  return { ...split, partition: { leastIi, remark: describe(clustering, split) } };
}
