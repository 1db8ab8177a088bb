/**
 * Predicts the cycles of a run of operations from where they run, by a rough list schedule: in order of priority, each
 * takes the first cycle that has its units, after the transfers that it needs have been placed in the same way.
 */
import { forEachUse } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import type { MachineOp } from '../../mcode/mcode.js';
import { getOrMake } from '../../support/memo.js';
import { type Dependence, resultLatency } from '../dependences.js';
import { regionGraph } from '../list-scheduler.js';
import { Calendar } from './calendar.js';
import { type Clustering, type ClusterSet, firstOf, isPlainCopy } from './clustering.js';
import type { Route, Uses } from './demands.js';
import { isVariable, type Variables, type Whereabouts } from './variables.js';

/** What a register holds from one write to the next. */
interface Version {
  readonly reg: Reg;
  readonly routes: readonly Route[];
  /** Absent where it comes from before the region; it then starts in `start`, which is empty if it has no home yet. */
  readonly writer?: number;
  readonly latency: number;
  readonly start: ClusterSet;
  /** The price of giving the variable another home, where that is cheaper than a transfer here. */
  readonly mirror?: number;
  /** The price of its first home, if that is not cluster 0, where the other blocks would have it. */
  readonly away: number;
  /** The variable's version from before the region, if the region reads that. */
  readonly entry?: number;
  readonly readers: number[];
}

interface Node {
  readonly uses: readonly Uses[];
  readonly pin?: number;
  /** A copy from another cluster is its own transfer. */
  readonly isCopy: boolean;
  readonly incoming: Dependence[];
  readonly reads: number[];
  readonly writes: number[];
  /** For a call or a branch: the versions that outlive it, and the chance that it ends the region. */
  readonly outliving: number[];
  readonly isCall: boolean;
  chance: number;
}

/** In cycles. Transfers take units that spill code could use, and registers. */
const TRANSFER_COST = 0.12;
const AWAY_COST = 0.4;
const MIRROR_COST = 0.04;
/** Breaks ties in favour of early work, which leads a search across the plateaus of whole cycles. */
const LATENESS_COST = 0.1;
export const UNPLACED = -1;

export class RegionModel {
  readonly nodes: Node[] = [];
  readonly versions: Version[] = [];
  /** By falling priority. */
  readonly order: readonly number[];
  /** After `predict`, by version: the homes that its variable has gained. */
  readonly gained: Int32Array;
  private readonly present: Int32Array;
  private readonly arrivals: Int32Array;
  private readonly times: Int32Array;
  private readonly calendar: Calendar;
  private cost = 0;

  constructor(
    private readonly clustering: Clustering,
    private readonly variables: Variables,
    ops: readonly MachineOp[],
    weight: number,
    whereabouts: Whereabouts,
  ) {
    const current = new Map<Reg, number>();
    const entries = new Map<Reg, number>();
    const add = (reg: Reg, details: Pick<Version, 'writer' | 'latency' | 'start' | 'mirror'>): number => {
      const away = isVariable(reg) ? AWAY_COST * Math.min(1, variables.traffic[reg.id] / weight - 1) : 0;
      const { writer, latency, start, mirror } = details;
      const [routes, entry] = [clustering.routesOf(reg), entries.get(reg)];
      return this.versions.push({ reg, routes, writer, latency, start, mirror, away, entry, readers: [] }) - 1;
    };
    const read = (reg: Reg): number =>
      getOrMake(current, reg, () => {
        const fixed = clustering.fixedCluster(reg);
        const known = fixed === undefined ? whereabouts.of(reg) : 1 << fixed;
        const share = variables.upkeep[reg.id] / weight;
        const mirror = known === undefined && share < 0.5 ? MIRROR_COST + share : undefined;
        const version = add(reg, { latency: 0, start: known ?? variables.homes[reg.id], mirror });
        entries.set(reg, version);
        return version;
      });
    let flow = 1;
    for (const [index, op] of ops.entries()) {
      const reads: number[] = [];
      forEachUse(op, (reg) => clustering.isEverywhere(reg) || reads.push(read(reg)));
      for (const version of reads) this.versions[version].readers.push(index);
      const outliving = variables.outliving(op).flatMap((reg) => current.get(reg) ?? []);
      const writes = op.dests
        .filter(({ hardwired }) => !hardwired)
        .map((dest) => {
          const version = add(dest, { writer: index, latency: resultLatency(clustering.context, op, dest), start: 0 });
          current.set(dest, version);
          return version;
        });
      const chance = index === ops.length - 1 ? flow : op.targets ? flow * (op.probability ?? 0.5) : 0;
      flow -= chance;
      const [uses, pin, isCall] = [clustering.usesOf(op), clustering.pinOf(op), variables.isCall(op)];
      const isCopy = isPlainCopy(op) && reads.length > 0;
      this.nodes.push({ uses, pin, isCopy, incoming: [], reads, writes, outliving, isCall, chance });
    }
    const { outgoing, priority } = regionGraph(clustering.context, ops, variables.liveIn);
    for (const edge of outgoing.flat()) this.nodes[edge.to].incoming.push(edge);
    this.order = [...ops.keys()].sort((a, b) => priority[b] - priority[a] || a - b);
    this.gained = new Int32Array(this.versions.length);
    this.present = new Int32Array(this.versions.length);
    this.arrivals = new Int32Array(this.versions.length * clustering.count);
    this.calendar = new Calendar(clustering.demands.capacities);
    this.times = new Int32Array(ops.length);
  }

  /** What it costs for a version to start in a cluster, if it can; it then needs no transfer. */
  private priceOfStarting(index: number, cluster: number): number | undefined {
    const { mirror, away } = this.versions[index];
    if (this.present[index] === 0) return cluster > 0 ? Math.min(away, mirror ?? away) : 0;
    return mirror;
  }

  private routeOf(index: number, cluster: number, clusters: Int8Array): Route {
    const { writer, routes, start } = this.versions[index];
    const from = writer === undefined ? firstOf(start || this.gained[index]) : clusters[writer];
    return routes[from * this.clustering.count + cluster];
  }

  private readyAt(index: number): number {
    const { writer, latency } = this.versions[index];
    return writer === undefined ? 0 : this.times[writer] + latency;
  }

  /** Brings a version to a cluster, and gives the cycle of its arrival; 0 where it needs no transfer. */
  private fetch(index: number, cluster: number, clusters: Int8Array): number {
    const place = index * this.clustering.count + cluster;
    if (this.present[index] & (1 << cluster)) return this.arrivals[place];
    const price = this.priceOfStarting(index, cluster);
    if (price === undefined) {
      const { uses, latency } = this.routeOf(index, cluster, clusters);
      this.arrivals[place] = this.calendar.reserve(uses, this.readyAt(index)) + latency;
    } else this.gained[index] |= 1 << cluster;
    this.cost += price ?? TRANSFER_COST;
    this.present[index] |= 1 << cluster;
    return this.arrivals[place];
  }

  /** Sends what outlives a node to where it must be, and gives the cycle in which the last of it is sent. */
  private sendHome({ outliving, isCall }: Node, clusters: Int8Array): number {
    let last = 0;
    for (const index of outliving) {
      const { reg, writer, entry, away } = this.versions[index];
      let homes = isCall ? 1 : this.variables.homes[reg.id] | (entry === undefined ? 0 : this.gained[entry]);
      // Its writer may come later in the order, if this branch does not wait for it.
      if (writer === undefined ? !isCall : this.present[index] === 0) continue;
      if (homes === 0 && writer !== undefined && this.gained[index] === 0) {
        this.gained[index] = 1 << clusters[writer];
        if (clusters[writer] > 0) this.cost += away;
      }
      for (; homes !== 0; homes &= homes - 1) last = Math.max(last, this.fetch(index, firstOf(homes), clusters) - 1);
    }
    return last;
  }

  /** Where a node would issue soonest, allowing for transfers, and for where its readers' other operands are. */
  private bestCluster({ uses, reads, writes }: Node, earliest: number, clusters: Int8Array): number {
    const { count } = this.clustering;
    const partners = writes
      .flatMap((version) => this.versions[version].readers)
      .flatMap((reader) => [reader, ...this.nodes[reader].reads.flatMap((other) => this.versions[other].writer ?? [])])
      .map((other) => this.nodes[other].pin ?? clusters[other])
      .filter((cluster) => cluster !== UNPLACED);
    const costs = Array.from({ length: count }, (_, cluster) => {
      let [ready, cost] = [earliest, partners.length > 0 && !partners.includes(cluster) ? 1.1 : 0];
      for (const index of reads) {
        if (this.present[index] & (1 << cluster)) {
          ready = Math.max(ready, this.arrivals[index * count + cluster]);
          continue;
        }
        const price = this.priceOfStarting(index, cluster);
        const route = price === undefined ? this.routeOf(index, cluster, clusters) : undefined;
        if (route) ready = Math.max(ready, this.calendar.firstFit(route.uses, this.readyAt(index)) + route.latency);
        cost += price ?? 4 * TRANSFER_COST;
      }
      return this.calendar.firstFit(uses[cluster], ready) + cost;
    });
    return costs.indexOf(Math.min(...costs));
  }

  /** The expected cycles, with the prices of what it does to other blocks. Unplaced nodes are placed greedily. */
  predict(clusters: Int8Array): number {
    const { nodes, versions, times, present } = this;
    this.calendar.clear();
    this.arrivals.fill(0);
    this.gained.fill(0);
    for (let index = 0; index < versions.length; index++) present[index] = versions[index].start;
    this.cost = 0;
    let lateness = 0;
    for (const index of this.order) {
      const node = nodes[index];
      let ready = 0;
      for (const { from, latency } of node.incoming) ready = Math.max(ready, times[from] + latency);
      if (clusters[index] === UNPLACED) clusters[index] = node.pin ?? this.bestCluster(node, ready, clusters);
      const cluster = clusters[index];
      let arrival = 0;
      for (const version of node.reads) arrival = Math.max(arrival, this.fetch(version, cluster, clusters));
      if (node.outliving.length > 0) ready = Math.max(ready, this.sendHome(node, clusters));
      times[index] =
        node.isCopy && arrival > 0
          ? Math.max(ready, arrival - 1)
          : this.calendar.reserve(node.uses[cluster], Math.max(ready, arrival));
      for (const version of node.writes) present[version] = 1 << cluster;
      this.cost += node.chance * times[index];
      lateness += times[index];
    }
    return this.cost + (LATENESS_COST * lateness) / nodes.length;
  }
}
