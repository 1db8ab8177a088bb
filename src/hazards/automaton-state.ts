/**
 * Hazard queries answered by automata, with reservation tables taking over where the states explode.
 * Resources that no choice of alternatives ties together get automata of their own, which keeps each one small.
 */
import type { ReservationTable } from '../machine/machine.js';
import { tableLength } from '../machine/tables.js';
import { ADVANCE, type AutomatonCache, type AutomatonState, type HazardAutomaton } from './automaton.js';
import { Occupancy } from './occupancy.js';
import { type HazardState, modulo, type ResourceModel } from './resource-model.js';
import { connectedResources } from './units.js';

interface Factor {
  readonly automaton: HazardAutomaton;
  /** Modulo an II, resources used only in the cycle of issue make each row a path of its own. */
  readonly pathPerRow: boolean;
}

/** The factors of a model, and for each kind its letters in those that it uses. */
export interface Factoring {
  readonly model: ResourceModel;
  readonly ii?: number;
  readonly factors: readonly Factor[];
  readonly lettersOf: readonly (readonly { factor: number; letter: number; chooses: boolean }[])[];
}

function project(table: ReservationTable, resources: readonly number[]): ReservationTable {
  return table
    .map(({ resource, cycle }) => ({ resource: resources.indexOf(resource), cycle }))
    .filter(({ resource }) => resource >= 0);
}

export function factorModel(model: ResourceModel, cache: AutomatonCache, ii?: number): Factoring {
  const ties = model.kinds.flatMap(({ common, varying }) => [varying.flat(), ...common.map((usage) => [usage])]);
  const lettersOf = model.kinds.map((): Factoring['lettersOf'][number][number][] => []);
  const factors = connectedResources(ties).map((resources, factor): Factor => {
    const letters: ReservationTable[][] = [];
    for (const [kind, { common, varying }] of model.kinds.entries()) {
      const chooses = project(varying.flat(), resources).length > 0;
      const tables = (chooses ? varying : [[]]).map((table) => project([...common, ...table], resources));
      if (tables.flat().length > 0) lettersOf[kind].push({ factor, letter: letters.push(tables) - 1, chooses });
    }
    const length = tableLength(letters.flat(2));
    const capacities = resources.map((resource) => model.resources[resource].count);
    const automaton = cache.get({ capacities, letters, rows: length === 1 ? 1 : (ii ?? length) });
    return { automaton, pathPerRow: length === 1 && ii !== undefined };
  });
  return { model, ii, factors, lettersOf };
}

interface Step {
  /** The item that issued, if this factor decides its alternative. */
  readonly chooser?: number;
  readonly item?: number;
  readonly label: number;
  state: AutomatonState;
}

/** Without an II, times must not decrease. */
export class AutomatonHazards implements HazardState {
  /** By factor, then by row or at 0. */
  private readonly paths: Step[][][];
  private readonly items = new Map<number, { kind: number; time: number }>();
  private cycle = 0;
  private fallback?: Occupancy;

  constructor(private readonly factoring: Factoring) {
    this.paths = factoring.factors.map(() => []);
  }

  tryPlace(item: number, kind: number, time: number): boolean {
    const { factors, lettersOf, ii } = this.factoring;
    if (!this.fallback && lettersOf[kind].some(({ factor }) => factors[factor].automaton.exploded)) this.fallBack();
    if (this.fallback) return this.fallback.tryPlace(item, kind, time);
    if (ii === undefined) this.advanceTo(time);
    const steps: [Step[], Step][] = [];
    for (const { factor, letter, chooses } of lettersOf[kind]) {
      const { automaton, pathPerRow } = factors[factor];
      const path = this.path(factor, time);
      const label = automaton.label(letter, pathPerRow || ii === undefined ? 0 : modulo(time, ii));
      const state = automaton.step(path.at(-1)?.state ?? automaton.start, label);
      if (state.vectors.length === 0) return false;
      steps.push([path, { chooser: chooses ? item : undefined, item, label, state }]);
    }
    for (const [path, step] of steps) path.push(step);
    this.items.set(item, { kind, time });
    return true;
  }

  remove(item: number): void {
    this.fallback?.remove(item);
    const placed = this.items.get(item);
    if (this.fallback || !placed) return;
    this.items.delete(item);
    for (const { factor } of this.factoring.lettersOf[placed.kind]) {
      const { automaton } = this.factoring.factors[factor];
      const path = this.path(factor, placed.time);
      const position = path.findLastIndex((step) => step.item === item);
      path.splice(position, 1);
      for (let index = position; index < path.length; index++) {
        path[index].state = automaton.step(index > 0 ? path[index - 1].state : automaton.start, path[index].label);
      }
    }
  }

  choices(): number[] {
    if (this.fallback) return this.fallback.choices();
    const choices: number[] = [];
    for (const item of this.items.keys()) choices[item] = 0;
    for (const [factor, { automaton }] of this.factoring.factors.entries()) {
      for (const path of this.paths[factor].filter((steps) => steps.some(({ chooser }) => chooser !== undefined))) {
        const witness = automaton.witness(path.map(({ label }) => label));
        for (const [index, { chooser }] of path.entries()) if (chooser !== undefined) choices[chooser] = witness[index];
      }
    }
    return Array.from(choices, (choice = 0) => choice);
  }

  private path(factor: number, time: number): Step[] {
    const { factors, ii = 1 } = this.factoring;
    const index = factors[factor].pathPerRow ? modulo(time, ii) : 0;
    this.paths[factor][index] ??= [];
    return this.paths[factor][index];
  }

  private advanceTo(time: number): void {
    for (; this.cycle < time; this.cycle++) {
      for (const [factor, { automaton }] of this.factoring.factors.entries()) {
        const path = this.path(factor, 0);
        const state = path.at(-1)?.state ?? automaton.start;
        if (state !== automaton.start) path.push({ label: ADVANCE, state: automaton.step(state, ADVANCE) });
      }
    }
  }

  private fallBack(): void {
    const choices = this.choices();
    this.fallback = new Occupancy(this.factoring.model, this.factoring.ii);
    for (const [item, { kind, time }] of this.items) this.fallback.adopt(item, kind, time, choices[item]);
  }
}
