/** The whole MS-state diagram of a pipeline at one II, and its reduction to primary paths. Paths are only counted. */
import { lowestBit, type MsAutomaton, type MsState } from '../ms-automaton.js';
import type { Initiation, OffsetSet } from '../offset-sets.js';
import type { Arc } from './state-diagram.js';

export interface MsDiagram {
  /** Each holds the latencies that are permissible after the latest initiation. */
  readonly states: readonly MsState[];
  readonly arcs: readonly (readonly Arc[])[];
  /** The first initiation of a path, and the state that it leads to. */
  readonly roots: readonly { readonly fn: number; readonly state: number }[];
}

export function initiationsIn({ width }: MsAutomaton, state: MsState): Initiation[] {
  const initiations: Initiation[] = [];
  for (let rest = state; rest !== 0n; rest &= rest - 1n) {
    const bit = lowestBit(rest);
    initiations.push({ fn: bit % width, offset: Math.floor(bit / width) });
  }
  return initiations;
}

/** Undefined where it has more than `maxStates`. */
export function buildMsDiagram(automaton: MsAutomaton, maxStates: number): MsDiagram | undefined {
  const states: MsState[] = [];
  const indices = new Map<string, number>();
  function indexOf(state: MsState): number {
    const key = state.toString(32);
    const index = indices.get(key) ?? states.push(state) - 1;
    indices.set(key, index);
    return index;
  }

  const roots = automaton.after.flatMap((state, fn) =>
    automaton.permits(automaton.start, fn, 0) ? [{ fn, state: indexOf(state) }] : [],
  );
  const arcs: Arc[][] = [];
  for (const [from, state] of states.entries()) {
    if (states.length > maxStates) return undefined;
    const arcTo = ({ fn, offset: latency }: Initiation): Arc => ({
      from,
      to: indexOf(automaton.rotate(state, latency) & automaton.after[fn]),
      fn,
      latency,
    });
    arcs.push(initiationsIn(automaton, state).map(arcTo));
  }
  return { states, arcs, roots };
}

/** The paths to the final state, and the initiations on the longest. */
export function measurePaths({ arcs, roots }: MsDiagram): { paths: bigint; maxInitiations: number } {
  const paths = arcs.map(() => 1n);
  const lengths = arcs.map(() => 1);
  // Each arc leads to a state with fewer arcs, so this order puts successors first.
  for (const state of [...arcs.keys()].sort((a, b) => arcs[a].length - arcs[b].length)) {
    if (arcs[state].length === 0) continue;
    paths[state] = arcs[state].reduce((sum, { to }) => sum + paths[to], 0n);
    lengths[state] = 1 + arcs[state].reduce((most, { to }) => Math.max(most, lengths[to]), 0);
  }
  return {
    paths: roots.reduce((sum, { state }) => sum + paths[state], 0n),
    maxInitiations: Math.max(0, ...roots.map(({ state }) => lengths[state])),
  };
}

/** The paths whose latencies sum to less than the II. Each offset set has exactly one. */
export class PrimaryPaths {
  readonly count: bigint;
  /** The arcs that lie on one. */
  readonly arcs = new Set<Arc>();
  private readonly counts = new Map<string, bigint>();

  constructor(
    private readonly diagram: MsDiagram,
    private readonly ii: number,
  ) {
    this.count = diagram.roots.reduce((sum, { fn, state }) => sum + this.countFrom(state, { fn, offset: 0 }), 0n);
  }

  /** In ascending order. */
  *offsetSets(): Generator<OffsetSet> {
    for (const { fn, state } of this.diagram.roots) yield* this.setsFrom(state, [{ fn, offset: 0 }]);
  }

  /** Initiations in one cycle are taken in the order of their functions. */
  private onward(state: number, last: Initiation): [Arc, Initiation][] {
    return this.diagram.arcs[state]
      .filter(({ fn, latency }) => last.offset + latency < this.ii && (latency > 0 || fn > last.fn))
      .map((arc) => [arc, { fn: arc.fn, offset: last.offset + arc.latency }]);
  }

  private countFrom(state: number, last: Initiation): bigint {
    if (this.diagram.arcs[state].length === 0) return 1n;
    const key = `${state} ${last.offset} ${last.fn}`;
    let count = this.counts.get(key);
    if (count !== undefined) return count;
    count = 0n;
    for (const [arc, next] of this.onward(state, last)) {
      const through = this.countFrom(arc.to, next);
      if (through > 0n) this.arcs.add(arc);
      count += through;
    }
    this.counts.set(key, count);
    return count;
  }

  private *setsFrom(state: number, made: OffsetSet): Generator<OffsetSet> {
    if (this.diagram.arcs[state].length === 0) yield made;
    for (const [arc, next] of this.onward(state, made[made.length - 1])) {
      if (this.countFrom(arc.to, next) > 0n) yield* this.setsFrom(arc.to, [...made, next]);
    }
  }
}
