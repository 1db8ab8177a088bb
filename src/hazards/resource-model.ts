/** Reservation tables prepared for hazard queries. Operations with equal alternatives are one kind. */
import type { ReservationTable, Resource, Usage } from '../machine/machine.js';
import { tableKey, tableLength } from '../machine/tables.js';

export interface Kind {
  /** The usages that every alternative has. */
  readonly common: ReservationTable;
  /** The rest of each alternative, in order of resource and cycle. */
  readonly varying: readonly ReservationTable[];
  /** Each resource that some alternative uses, once for each cycle in which it may. */
  readonly footprint: ReservationTable;
  readonly length: number;
}

export interface ResourceModel {
  readonly resources: readonly Resource[];
  readonly kinds: readonly Kind[];
  /** The kind of each operation that the model was built from. */
  readonly kindOf: readonly number[];
  /** Whether choosing alternatives is bipartite matching: no table takes two units of the resources on offer. */
  readonly isMatching: boolean;
}

/** A partial schedule's claim on the resources. Items are small whole numbers that the caller picks. */
export interface HazardState {
  /** Places the item if it fits. Items already placed keep their times but may change alternatives. */
  tryPlace(item: number, kind: number, time: number): boolean;
  remove(item: number): void;
  /** By item, an alternative for each placed one such that all fit together. */
  choices(): readonly number[];
}

export function modulo(value: number, period: number): number {
  const remainder = value % period;
  return remainder < 0 ? remainder + period : remainder + 0;
}

function byResource(a: Usage, b: Usage): number {
  return a.resource - b.resource || a.cycle - b.cycle;
}

/** The difference of two sorted multisets. */
function without(table: ReservationTable, taken: ReservationTable): Usage[] {
  let next = 0;
  return table.filter((usage) => {
    while (next < taken.length && byResource(taken[next], usage) < 0) next++;
    if (next === taken.length || byResource(taken[next], usage) > 0) return true;
    next++;
    return false;
  });
}

function describeKind(alternatives: readonly ReservationTable[]): Kind {
  const tables = alternatives.map((table) => table.toSorted(byResource));
  const common = tables.reduce((shared, table) => without(shared, without(shared, table)));
  const all = tables.flat().sort(byResource);
  return {
    common,
    varying: tables.map((table) => without(table, common)),
    footprint: all.filter((usage, index) => index === 0 || byResource(usage, all[index - 1]) !== 0),
    length: tableLength(all),
  };
}

function isMatching(kinds: readonly Kind[]): boolean {
  const onOffer = new Set(kinds.flatMap(({ varying }) => varying.flat().map(({ resource }) => resource)));
  return kinds.every(({ common, varying }) => {
    const fixed = common.filter(({ resource }) => onOffer.has(resource)).length;
    return varying.every((table) => fixed + table.length <= 1);
  });
}

export function buildResourceModel(
  resources: readonly Resource[],
  operations: readonly { readonly alternatives: readonly ReservationTable[] }[],
): ResourceModel {
  const kinds: Kind[] = [];
  // Keyed by identity as well as by content, because most operations share their class's array.
  const known = new Map<string | readonly ReservationTable[], number>();
  const kindOf = operations.map(({ alternatives }) => {
    const seen = known.get(alternatives);
    if (seen !== undefined) return seen;
    const key = alternatives.map(tableKey).join('|');
    const kind = known.get(key) ?? kinds.push(describeKind(alternatives)) - 1;
    known.set(key, kind).set(alternatives, kind);
    return kind;
  });
  return { resources, kinds, kindOf, isMatching: isMatching(kinds) };
}
