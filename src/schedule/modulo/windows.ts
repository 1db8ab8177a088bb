/**
 * Each unplaced operation's earliest and latest time, given those placed. Bounds pass through other unplaced
 * operations, as they would with a MinDist matrix, without its cubic cost.
 */
import { delay, pullEarlier, pushLater } from './graph.js';
import type { PartialSchedule } from './partial-schedule.js';

export class Windows {
  readonly earliest: number[];
  readonly latest: number[];

  constructor(private readonly schedule: PartialSchedule) {
    this.earliest = schedule.times.map(() => -Infinity);
    this.latest = schedule.times.map(() => Infinity);
  }

  /** Starts afresh, with limits that hold whatever is placed. */
  reset(floor: (operation: number) => number, ceiling: (operation: number) => number): void {
    const { times, placed, interval } = this.schedule;
    const { graph } = interval.loop;
    const unplaced = graph.order.filter((operation) => !placed[operation]);
    for (const operation of graph.order) {
      this.earliest[operation] = placed[operation] ? times[operation] : floor(operation);
      this.latest[operation] = placed[operation] ? times[operation] : ceiling(operation);
    }
    pushLater(graph, interval.ii, this.earliest, unplaced);
    pullEarlier(graph, interval.ii, this.latest, unplaced);
  }

  /**
   * Narrows the windows around an operation just placed, no earlier than its own. If it is later than its own,
   * the successors that it overtakes are ejected, and the windows then need a `reset`.
   */
  narrow(operation: number): void {
    const { times, placed, interval } = this.schedule;
    const { earliest, latest } = this;
    const { graph } = interval.loop;
    earliest[operation] = latest[operation] = times[operation];
    const pending = new Set([operation]);
    for (const node of pending) {
      pending.delete(node);
      for (const edge of graph.outgoing[node]) {
        const time = earliest[node] + delay(edge, interval.ii);
        if (time <= earliest[edge.to]) continue;
        if (placed[edge.to]) this.schedule.eject(edge.to);
        earliest[edge.to] = time;
        pending.add(edge.to);
      }
    }
    for (const node of pending.add(operation)) {
      pending.delete(node);
      for (const edge of graph.incoming[node]) {
        const time = latest[node] - delay(edge, interval.ii);
        if (time >= latest[edge.from]) continue;
        latest[edge.from] = time;
        pending.add(edge.from);
      }
    }
  }
}
