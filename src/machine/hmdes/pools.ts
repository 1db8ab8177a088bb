/**
 * Turns AND/OR trees over single units into reservation tables over counted resources.
 *
 * Written out, eight slots, eight decoders and eight ALUs make 512 tables for an addition. Two changes leave one, and
 * allow exactly the same schedules:
 *
 * - Units that every choice treats alike become one counted resource. Each must be held alone, and for a run of cycles
 *   without a gap: runs that never overlap more than n at a time can always be shared out among n units.
 * - Each resource's cycles move so that its earliest use is in cycle 0, since conflicts depend only on differences.
 */
import { getOrMake } from '../../support/memo.js';
import { errorAt, LIMITS, type Place } from '../format.js';
import type { ReservationTable, Resource, Usage } from '../machine.js';
import { oversubscribedUsage, tableKey } from '../tables.js';
import { Budget, type Choice, type Option, type Tree } from './description.js';

export interface PooledTrees {
  readonly resources: readonly Resource[];
  /** In order of preference, and without those that need more units than exist. */
  tablesOf(tree: Tree): readonly ReservationTable[];
}

/** The first and last cycles of an option that holds one unit without a gap. */
function runOf(option: Option): string | undefined {
  const cycles = option.map(({ cycle }) => cycle).sort((a, b) => a - b);
  const isRun = option.every(({ unit }, index) => unit === option[0].unit && cycles[index] === cycles[0] + index);
  return isRun ? `${cycles[0]}..${cycles.at(-1)}` : undefined;
}

/** Two units are alike where they have the same runs in the same choices. */
function unitsAlike(choices: readonly Choice[]): string[][] {
  const roles = new Map<string, Set<string>>();
  for (const [index, choice] of choices.entries()) {
    for (const option of choice) {
      const run = runOf(option);
      for (const { unit } of option)
        getOrMake(roles, unit, () => new Set()).add(run ? `${index}@${run}` : `only ${unit}`);
    }
  }
  const pools = new Map<string, string[]>();
  for (const [unit, role] of roles) getOrMake(pools, JSON.stringify([...role].sort()), () => []).push(unit);
  return [...pools.values()];
}

/** Words that a native description cannot use for a resource. */
const RESERVED_NAMES = ['latency', 'uses', 'takes', 'bubbles', 'nothing'];

function identifier(text: string): string {
  const plain = text.replace(/[[\]]/g, '').replace(/\W/g, '_');
  return /^[A-Za-z_]/.test(plain) ? plain : `_${plain}`;
}

/** `ialu` for `ialu1` to `ialu8` where no other pool has that stem; otherwise a name made of its first and last units. */
function poolNames(pools: readonly (readonly string[])[]): string[] {
  const stems = pools.map((units) => new Set(units.map((unit) => unit.replace(/\[\d+\]$|_?\d{1,9}$/, ''))));
  const taken = new Set(RESERVED_NAMES);
  return pools.map((units, index) => {
    const [stem] = stems[index];
    const ownsStem = stems[index].size === 1 && stems.filter((others) => others.has(stem)).length === 1;
    let name = identifier(ownsStem ? stem : [...new Set([units[0], units.at(-1)])].join('_to_'));
    while (taken.has(name)) name += '_';
    taken.add(name);
    return name;
  });
}

function resourcesOf(pools: readonly (readonly string[])[], place: Place): Resource[] {
  if (pools.length > LIMITS.resources) throw errorAt(place, `a machine may have ${LIMITS.resources} resources at most`);
  return poolNames(pools).map((name, index) => {
    const count = pools[index].length;
    if (count > LIMITS.units) throw errorAt(place, `'${name}' has ${count} units; it may have ${LIMITS.units} at most`);
    return { name, count };
  });
}

function distinct(tables: readonly ReservationTable[]): ReservationTable[] {
  const byKey = new Map<string, ReservationTable>();
  for (const table of tables) getOrMake(byKey, tableKey(table), () => table);
  return [...byKey.values()];
}

/** For each choice, its distinct options over the pools. */
function pooledChoices(choices: readonly Choice[], pools: readonly string[][]): Map<Choice, ReservationTable[]> {
  const poolOf = new Map(pools.flatMap((units, index) => units.map((unit) => [unit, index])));
  const earliest = pools.map(() => Infinity);
  for (const { unit, cycle } of choices.flat(2)) {
    const resource = poolOf.get(unit) ?? 0;
    earliest[resource] = Math.min(earliest[resource], cycle);
  }
  const usagesOf = (option: Option): Usage[] =>
    option.map(({ unit, cycle }) => {
      const resource = poolOf.get(unit) ?? 0;
      return { resource, cycle: cycle - earliest[resource] };
    });
  return new Map(choices.map((choice) => [choice, distinct(choice.map(usagesOf))]));
}

/** Errors about the resources as a whole point at `place`. */
export function poolTrees(trees: readonly Tree[], place: Place): PooledTrees {
  const choices = [...new Set([...new Set(trees)].flatMap((tree) => tree.choices))];
  const pools = unitsAlike(choices);
  const resources = resourcesOf(pools, place);
  const optionsOf = pooledChoices(choices, pools);
  const budget = new Budget();

  function multiplyOut({ name, choices: needed }: Tree): ReservationTable[] {
    let tables: ReservationTable[] = [[]];
    for (const options of needed.map((choice) => optionsOf.get(choice) ?? [])) {
      const longer = tables.flatMap((table) =>
        options.map((option) => {
          budget.spend(1 + table.length + option.length, name.place);
          return [...table, ...option];
        }),
      );
      tables = distinct(longer).filter((table) => !oversubscribedUsage(table, resources));
      if (tables.length > LIMITS.alternatives) {
        throw errorAt(name.place, `table '${name.text}' has more than ${LIMITS.alternatives} alternatives`);
      }
    }
    if (
      tables.some((table) => table.length > LIMITS.usagesPerTable || table.some(({ cycle }) => cycle > LIMITS.cycles))
    ) {
      throw errorAt(name.place, 'this reservation table is too large');
    }
    return tables;
  }

  const multiplied = new Map<Tree, ReservationTable[]>();
  return { resources, tablesOf: (tree) => getOrMake(multiplied, tree, () => multiplyOut(tree)) };
}
