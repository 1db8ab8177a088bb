/** What the translator needs of a Machine's timing, for the classes that one program uses. */
import { isExposed, type Machine, type OperandRole, type OperationClass } from '../../../src/machine/machine.js';
import { MAX_PRODUCERS } from '../../../src/sim/state.js';
import { TimingArea } from '../../../src/sim/timing/area.js';
import { type DynamicModel, dynamicModel } from '../../../src/sim/timing/dynamics.js';
import { type ConsumerKind, Latencies, type Producer } from '../../../src/sim/timing/latencies.js';
import { reservationRoutines } from '../../../src/sim/timing/reservations.js';
import type { Routine } from '../../../src/sim/wasm/code.js';
import { inputError } from '../../../src/support/diagnostics.js';
import { getOrMake } from '../../../src/support/memo.js';
import { type ClassName, classOn } from '../operation-classes.js';
import type { VliwForm } from './context.js';
import { type FileLetter, resultFileOf } from './instruction.js';

/** The search for units that the text does not name gives up after this many tries. */
const MAX_TRIES = 100_000;

export interface Request {
  readonly operation: OperationClass;
  readonly unit?: number;
  readonly cluster: number;
}

/** A unit with a latency of its own makes a class of its own. */
function variantName({ name, latency, unitLatencies }: OperationClass, unit?: number): string {
  const own = unit === undefined ? latency : (unitLatencies?.[unit] ?? latency);
  return own === latency ? name : `${name} in ${own}`;
}

/** The class of which a name may be a variant. */
export const plainName = (variant: string): ClassName => variant.split(' ')[0] as ClassName;

/** No result can be read in the cycle that makes it. */
function latencyVariants(operation: OperationClass): OperationClass[] {
  return (operation.unitLatencies ?? [operation.latency]).map((latency, unit) => ({
    ...operation,
    name: variantName(operation, unit),
    latency: Math.max(1, latency),
  }));
}

function byName(operations: readonly OperationClass[]): Map<string, OperationClass> {
  return new Map(operations.map((operation) => [operation.name, operation]));
}

function withLatencyVariants(machine: Machine, used: readonly OperationClass[]): Machine {
  const namesOf = (names: readonly string[]): string[] =>
    used
      .filter(({ name }) => names.includes(name))
      .flatMap((operation) => latencyVariants(operation).map(({ name }) => name));
  const bypasses = machine.bypasses.map(({ from, to, latency }) => ({
    from: namesOf(from),
    to,
    latency: Math.max(1, latency),
  }));
  return { ...machine, operations: byName(used.flatMap(latencyVariants)), bypasses };
}

/** A class for each cluster's copy of an operation, and for each of its units there. */
function withEachUnit(machine: Machine, used: readonly OperationClass[]): Machine {
  const bound = used.flatMap((operation) =>
    operation.alternatives.map((table, unit) => ({
      ...operation,
      name: `${operation.name}@${unit}`,
      alternatives: [table],
    })),
  );
  const clusters = Array.from({ length: machine.clusters?.count ?? 1 }, (_, cluster) => cluster);
  const copies = clusters.flatMap((cluster) =>
    [...used, ...bound].map((operation) => ({
      ...operation,
      name: `${cluster} ${operation.name}`,
      alternatives: operation.alternatives.map((table) =>
        table.map(({ resource, cycle }) => ({ resource: cluster * machine.resources.length + resource, cycle })),
      ),
    })),
  );
  return { ...machine, resources: clusters.flatMap(() => machine.resources), operations: byName(copies) };
}

/** The variants whose results may come from memory. */
function loadingClasses(machine: Machine, forms: ReadonlySet<VliwForm>): string[] {
  const names = [...forms].flatMap(({ shape, className }) =>
    className && /^[^=].*m/.test(shape) ? latencyVariants(classOn(machine, className)).map(({ name }) => name) : [],
  );
  return [...new Set(names)];
}

export class TimingModel {
  readonly area = new TimingArea();
  readonly latencies: Latencies;
  /** With full timing only. */
  readonly dynamic: DynamicModel | undefined;
  /** How long `wait` takes: on an exposed pipeline, until anything that came before it is over. */
  readonly settleCycles: number;
  private readonly reservations: ReadonlyMap<string, Routine>;
  private readonly writers = new Map<FileLetter, Producer[]>();

  constructor(
    private readonly machine: Machine,
    forms: ReadonlySet<VliwForm>,
    isFull: boolean,
  ) {
    const names = [...[...forms].flatMap(({ className }) => className ?? []), 'increment' as const];
    const used = [...new Set(names.map((name) => classOn(machine, name)))];
    const timed = withLatencyVariants(machine, used);
    const cached = isFull ? loadingClasses(machine, forms) : [];
    if (timed.operations.size + cached.length > MAX_PRODUCERS) {
      throw inputError(`the program uses more than ${MAX_PRODUCERS} of the classes and latencies of '${machine.name}'`);
    }
    this.latencies = new Latencies(timed, [...timed.operations.keys()], cached);
    this.dynamic = isFull ? dynamicModel(machine, this.area) : undefined;
    this.reservations = reservationRoutines(withEachUnit(machine, used), this.area);
    const spans = used.flatMap(({ latency, alternatives }) => [
      latency,
      ...alternatives.flat().map(({ cycle }) => cycle),
    ]);
    const longest = [...spans, ...machine.bypasses.map(({ latency }) => latency)].reduce((a, b) => Math.max(a, b), 1);
    this.settleCycles = isExposed(machine) ? longest : 1;

    this.addWriter('r', classOn(machine, 'increment'));
    for (const form of forms) {
      const letter = form.className === 'rpr' ? 'p' : resultFileOf(form);
      if (form.className && letter) this.addWriter(letter, classOn(machine, form.className));
    }
  }

  private addWriter(letter: FileLetter, operation: OperationClass): void {
    const writers = getOrMake(this.writers, letter, () => []);
    for (const { name } of latencyVariants(operation)) {
      const producer = this.latencies.producer(name);
      if (!writers.includes(producer)) writers.push(producer);
    }
  }

  producersOf(letter: FileLetter): readonly Producer[] {
    return this.writers.get(letter) ?? [];
  }

  producer(operation: OperationClass, unit?: number): Producer {
    return this.latencies.producer(variantName(operation, unit));
  }

  consumer({ name }: OperationClass, role: OperandRole): ConsumerKind {
    return this.latencies.consumer(name, role);
  }

  /** Where an operation competes with those of other cycles: a routine that reserves, and gives the ticks it waited. */
  reservation({ operation, unit, cluster }: Request): Routine | undefined {
    return this.reservations.get(`${cluster} ${operation.name}${unit === undefined ? '' : `@${unit}`}`);
  }

  /** An alternative for each of one cycle's operations such that all fit, or else the resource that is short. */
  assignUnits(requests: readonly Request[]): number[] | string {
    const units: number[] = [];
    for (const cluster of new Set(requests.map(({ cluster }) => cluster))) {
      const places = [...requests.keys()].filter((place) => requests[place].cluster === cluster);
      const found = this.assignInCluster(places.map((place) => requests[place]));
      if (typeof found === 'string') return found;
      for (const [index, place] of places.entries()) units[place] = found[index];
    }
    return units;
  }

  private assignInCluster(requests: readonly Request[]): number[] | string {
    const { resources } = this.machine;
    const taken = new Map<number, number>();
    const units: number[] = [];
    let [short, tries] = ['', 0];
    const claim = (operation: OperationClass, unit: number, change: number): boolean => {
      let fits = true;
      for (const { resource, cycle } of operation.alternatives[unit]) {
        const cell = cycle * resources.length + resource;
        taken.set(cell, (taken.get(cell) ?? 0) + change);
        if ((taken.get(cell) ?? 0) > resources[resource].count) [fits, short] = [false, resources[resource].name];
      }
      return fits;
    };
    const place = (index: number): boolean => {
      if (index === requests.length) return true;
      const { operation, unit: named } = requests[index];
      return (named === undefined ? [...operation.alternatives.keys()] : [named]).some((unit) => {
        units[index] = unit;
        if (claim(operation, unit, 1) && tries++ < MAX_TRIES && place(index + 1)) return true;
        claim(operation, unit, -1);
        return false;
      });
    };
    return place(0) ? units : short;
  }
}
