/** Builds operation classes and bypasses from the alternatives of a description's opcodes. */
import { getOrMake } from '../../support/memo.js';
import { nearestName } from '../../support/nearest-name.js';
import { errorAt, LIMITS, type Place } from '../format.js';
import { timeFamilies } from '../generic-machine.js';
import { type Bypass, latenciesOnUnits, type Machine, type OperationClass, type ReservationTable } from '../machine.js';
import { tableKey } from '../tables.js';
import { type Alternative, Budget, type Description, type OperandTimes } from './description.js';
import { type Candidates, ESSENTIAL_OPCODES, FAMILIES, type Product, productOf, sourceCount } from './opcodes.js';
import { type PooledTrees, poolTrees } from './pools.js';

interface Opcode {
  readonly name: string;
  readonly alternatives: readonly Alternative[];
}

interface Timing {
  /** Each reservation table, with the cycle in which the product is written on it. */
  readonly units: readonly { readonly table: ReservationTable; readonly written: number }[];
  /** The earliest cycle in which each kind of product is read. */
  readonly read: Readonly<Record<Product, number>>;
}

function preferring<Item>(items: readonly Item[], wanted: (item: Item) => boolean): readonly Item[] {
  return items.some(wanted) ? items.filter(wanted) : items;
}

/** A class covers every form of an instruction, so it takes the ordinary alternatives on registers where any exist. */
function opcodeFor(candidates: Candidates, { opcodes }: Description): Opcode | undefined {
  const names = candidates.split(' ').map((candidate) => `Lop_${candidate}`);
  const name = names.find((candidate) => opcodes.get(candidate)?.length);
  if (name === undefined) return undefined;
  const loud = preferring(opcodes.get(name) ?? [], ({ silent }) => !silent);
  return { name, alternatives: preferring(loud, ({ needsLiteral }) => !needsLiteral) };
}

function writtenAt({ results, memoryWrite }: OperandTimes, product: Product): number {
  return product === 'memory' ? memoryWrite : (results[product === 'address' ? 1 : 0] ?? 0);
}

function readTimes({ name, alternatives }: Opcode): Timing['read'] {
  const earliest = (timesOf: (times: OperandTimes) => readonly number[]): number =>
    alternatives.reduce((least, { times }) => Math.min(least, ...timesOf(times)), Infinity);
  const value = earliest(({ sources }) => (sources.length > 0 ? sources.slice(0, sourceCount(name)) : [0]));
  return {
    value,
    address: value,
    predicate: earliest(({ guard }) => [guard]),
    memory: earliest(({ memoryRead }) => [memoryRead]),
  };
}

function timingOf(opcode: Opcode, product: Product, pooled: PooledTrees, budget: Budget): Timing {
  const units = new Map<string, Timing['units'][number]>();
  for (const { tree, times } of opcode.alternatives) {
    for (const table of pooled.tablesOf(tree)) {
      budget.spend(1 + table.length, tree.name.place);
      getOrMake(units, tableKey(table), () => ({ table, written: writtenAt(times, product) }));
    }
    if (units.size > LIMITS.alternatives) {
      throw errorAt(tree.name.place, `'${opcode.name}' has more than ${LIMITS.alternatives} alternatives`);
    }
  }
  if (units.size > 0) return { units: [...units.values()], read: readTimes(opcode) };
  const { text, place } = opcode.alternatives[0].tree.name;
  throw errorAt(place, `no unit can run '${opcode.name}': table '${text}' needs more units than the machine has`);
}

/** The operations of one instruction word run together, so no dependence is shorter than a cycle. */
function distance(written: number, read: number, place: Place): number {
  if (written - read > LIMITS.cycles) throw errorAt(place, `a latency may be ${LIMITS.cycles} cycles at most`);
  return Math.max(1, written - read);
}

/** The classes that can depend on a product, by the cycle in which they read it, the earliest first. */
function readersOf(product: Product, timings: ReadonlyMap<string, Timing>): [number, string[]][] {
  const readers = new Map<number, string[]>();
  for (const [name, { read }] of timings) {
    if (product !== 'memory' || name.endsWith('load')) getOrMake(readers, read[product], () => []).push(name);
  }
  return [...readers].sort(([a], [b]) => a - b);
}

/** A class's latency is that to its earliest reader. Classes that read later get bypasses. */
function classesAndBypasses(
  timings: ReadonlyMap<string, Timing>,
  place: Place,
): Pick<Machine, 'operations' | 'bypasses'> {
  const operations = new Map<string, OperationClass>();
  const bypasses = new Map<string, Bypass & { from: string[] }>();
  for (const [name, { units }] of timings) {
    const [[earliest], ...later] = readersOf(productOf(name), timings);
    const latencies = latenciesOnUnits(units.map(({ written }) => distance(written, earliest, place)));
    operations.set(name, { name, ...latencies, alternatives: units.map(({ table }) => table), bubbles: 0 });
    for (const [read, to] of later) {
      const latency = distance(earliest + latencies.latency, read, place);
      if (latency === latencies.latency) continue;
      getOrMake(bypasses, `${to} ${latency}`, () => ({ from: [], to, latency })).from.push(name);
    }
  }
  return { operations, bypasses: [...bypasses.values()] };
}

function refuseMissing(timings: ReadonlyMap<string, Timing>, { opcodes, opcodesPlace }: Description): void {
  for (const [operationClass, opcode] of Object.entries(ESSENTIAL_OPCODES)) {
    if (timings.has(operationClass)) continue;
    const nearest = nearestName(opcode, opcodes.keys());
    const hint = nearest === undefined || nearest === opcode ? '' : `; the nearest is '${nearest}'`;
    throw errorAt(opcodesPlace, `no unit can run '${opcode}', which every machine needs${hint}`);
  }
}

export function buildOperations(description: Description): Pick<Machine, 'resources' | 'operations' | 'bypasses'> {
  const used = FAMILIES.flatMap((family) => Object.values(family)).flatMap(
    (names) => opcodeFor(names, description) ?? [],
  );
  const trees = used.flatMap(({ alternatives }) => alternatives.map(({ tree }) => tree));
  const pooled = poolTrees(trees, trees[0]?.name.place ?? description.opcodesPlace);
  const budget = new Budget();
  const timings = timeFamilies(FAMILIES, (candidates, name) => {
    const opcode = opcodeFor(candidates, description);
    return opcode && timingOf(opcode, productOf(name), pooled, budget);
  });
  refuseMissing(timings, description);
  return { resources: pooled.resources, ...classesAndBypasses(timings, description.opcodesPlace) };
}
