/**
 * A lazily built automaton over a few resources (after Proebsting and Fraser). A state is the set of all
 * occupancies that the issues so far can have left, so it commits to no alternative.
 */
import type { ReservationTable } from '../machine/machine.js';
import { InternalError } from '../support/diagnostics.js';

/** The units in use, one character for each resource in each row. */
type Vector = string;

export interface AutomatonState {
  readonly vectors: readonly Vector[];
  /** By label. A state without vectors means a collision. */
  readonly next: Map<number, AutomatonState>;
}

export interface AutomatonShape {
  readonly capacities: readonly number[];
  /** The alternatives of each letter, with resources given by their index in `capacities`. */
  readonly letters: readonly (readonly ReservationTable[])[];
  /** Usages wrap around after this many cycles. */
  readonly rows: number;
}

/** The label of a step to the next cycle. */
export const ADVANCE = -1;

const VECTORS_PER_STATE = 1024;
const CHARACTER_LIMIT = 4_000_000;

export class HazardAutomaton {
  readonly start: AutomatonState;
  /** Set once states grow too many or too large. Users then fall back on reservation tables. */
  exploded = false;
  private readonly states = new Map<string, AutomatonState>();
  private characters = 0;

  constructor(private readonly shape: AutomatonShape) {
    this.start = this.intern(['\0'.repeat(shape.rows * shape.capacities.length)]);
  }

  label(letter: number, row: number): number {
    return letter * this.shape.rows + row;
  }

  step(state: AutomatonState, label: number): AutomatonState {
    let next = state.next.get(label);
    if (!next) {
      const vectors = state.vectors.flatMap((vector) => this.successors(vector, label));
      next = this.intern([...new Set(vectors)].filter((vector) => vector !== undefined).sort());
      state.next.set(label, next);
    }
    return next;
  }

  /** An alternative for each label of a collision-free path from the start, found by walking it backwards. */
  witness(labels: readonly number[]): number[] {
    const states = [this.start];
    for (const [index, label] of labels.entries()) states.push(this.step(states[index], label));
    const choices = labels.map(() => 0);
    let target = states[labels.length].vectors[0];
    for (let index = labels.length - 1; index >= 0; index--) {
      const choiceFrom = (vector: Vector): number => this.successors(vector, labels[index]).indexOf(target);
      const source = states[index].vectors.find((vector) => choiceFrom(vector) >= 0);
      if (source === undefined) throw new InternalError('a path through a hazard automaton has a collision');
      choices[index] = choiceFrom(source);
      target = source;
    }
    return choices;
  }

  /** One for each alternative; undefined where it collides. */
  private successors(vector: Vector, label: number): (Vector | undefined)[] {
    const { capacities, letters, rows } = this.shape;
    if (label === ADVANCE) return [vector.slice(capacities.length) + '\0'.repeat(capacities.length)];
    return letters[Math.floor(label / rows)].map((table) => {
      let result = vector;
      for (const { resource, cycle } of table) {
        const cell = ((label + cycle) % rows) * capacities.length + resource;
        const used = result.charCodeAt(cell) + 1;
        if (used > capacities[resource]) return undefined;
        result = result.slice(0, cell) + String.fromCharCode(used) + result.slice(cell + 1);
      }
      return result;
    });
  }

  private intern(vectors: readonly Vector[]): AutomatonState {
    const key = vectors.join('');
    let state = this.states.get(key);
    if (!state) {
      state = { vectors, next: new Map() };
      this.states.set(key, state);
      this.characters += key.length;
      if (vectors.length > VECTORS_PER_STATE || this.characters > CHARACTER_LIMIT) this.exploded = true;
    }
    return state;
  }
}

/** Keeps automata between regions and loops. Those for one machine and II have equal shapes. */
export class AutomatonCache {
  private readonly automata = new Map<string, HazardAutomaton>();

  get(shape: AutomatonShape): HazardAutomaton {
    const key = JSON.stringify(shape);
    const automaton = this.automata.get(key) ?? new HazardAutomaton(shape);
    this.automata.set(key, automaton);
    return automaton;
  }
}
