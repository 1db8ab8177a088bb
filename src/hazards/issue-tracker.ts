/** Hazard queries for a list scheduler, which fills one cycle after another. */
import type { ReservationTable, Resource } from '../machine/machine.js';
import { InternalError, required } from '../support/diagnostics.js';
import type { AutomatonCache } from './automaton.js';
import { AutomatonHazards, factorModel } from './automaton-state.js';
import { Occupancy } from './occupancy.js';
import { buildResourceModel, type HazardState } from './resource-model.js';

/** An `OperationClass` is one. */
export interface Issuable {
  readonly alternatives: readonly ReservationTable[];
}

export class IssueTracker {
  private now = 0;
  private issued = 0;

  constructor(
    private readonly hazards: HazardState,
    private readonly kinds: ReadonlyMap<Issuable, number>,
  ) {}

  get cycle(): number {
    return this.now;
  }

  /** Issues it in this cycle if it fits, moving earlier operations to other alternatives where that helps. */
  tryIssue(operation: Issuable): boolean {
    const kind = required(this.kinds.get(operation), 'operation class in the issue model');
    const fits = this.hazards.tryPlace(this.issued, kind, this.now);
    if (fits) this.issued++;
    return fits;
  }

  canIssue(operation: Issuable): boolean {
    const fits = this.tryIssue(operation);
    if (fits) this.retract();
    return fits;
  }

  issue(operation: Issuable): void {
    if (!this.tryIssue(operation)) throw new InternalError('an operation was issued into a structural hazard');
  }

  /** Takes back the latest issue. */
  retract(): void {
    this.hazards.remove(--this.issued);
  }

  advance(cycles = 1): void {
    this.now += cycles;
  }

  /** The alternative of each operation, in order of issue. A later issue may change them. */
  choices(): readonly number[] {
    return this.hazards.choices().slice(0, this.issued);
  }
}

/** Prepares a machine's tables once, and returns a function that starts a region. With `automata`, those answer. */
export function issueTrackers(
  resources: readonly Resource[],
  operations: Iterable<Issuable>,
  automata?: AutomatonCache,
): () => IssueTracker {
  const listed = [...operations];
  const model = buildResourceModel(resources, listed);
  const kinds = new Map(listed.map((operation, index) => [operation, model.kindOf[index]]));
  const factoring = automata && factorModel(model, automata);
  return () => new IssueTracker(factoring ? new AutomatonHazards(factoring) : new Occupancy(model), kinds);
}
