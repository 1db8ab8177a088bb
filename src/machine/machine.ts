/** The one model that every description loads into. A Machine says when instructions can issue. */

export const FEATURES = [
  'predication',
  'speculation',
  'data-speculation',
  'rotation',
  'post-increment',
  'fused-multiply-add',
  // An arithmetic instruction may read one source from memory, and may write its result back there.
  'memory-operands',
  // Floating-point units sleep until a ramp-up instruction wakes them.
  'ramp-up',
  // No interlocks: a result arrives exactly at its latency (EQ), or at any time up to it (LE).
  'exposed-eq',
  'exposed-le',
] as const;
export type Feature = (typeof FEATURES)[number];

export const REGISTER_FILE_NAMES = ['int', 'float', 'predicate', 'branch'] as const;
export type RegisterFileName = (typeof REGISTER_FILE_NAMES)[number];

export interface RegisterFile {
  readonly count: number;
  readonly bits: number;
  /** How many of them can rotate. */
  readonly rotating: number;
}

/** `count` interchangeable units. */
export interface Resource {
  readonly name: string;
  readonly count: number;
}

/** One unit of a resource, given by its index, is busy this many cycles after issue. */
export interface Usage {
  readonly resource: number;
  readonly cycle: number;
}

export type ReservationTable = readonly Usage[];

/** The target puts each of its instructions into one class. */
export interface OperationClass {
  readonly name: string;
  /** Cycles from issue until a consumer can issue, unless a bypass says otherwise. */
  readonly latency: number;
  /** An instruction needs one of these; the description's order is the order of preference. */
  readonly alternatives: readonly ReservationTable[];
  /** Where the units differ, the latency on each alternative. `latency` is then the greatest of them. */
  readonly unitLatencies?: readonly number[];
  /** Cycles lost after a taken, correctly predicted branch of this class. */
  readonly bubbles: number;
}

/** What a consumer does with a register. */
export type OperandRole = 'value' | 'address';

/** A latency between particular classes. Of several that apply, the last one counts. */
export interface Bypass {
  readonly from: readonly string[];
  /** Consumer classes, or any consumer that uses the result as a memory address. */
  readonly to: readonly string[] | 'address';
  readonly latency: number;
}

/** How the slots of one kind reach the issue ports, which are resources, given by index. */
export interface SlotDispersal {
  readonly ports: readonly number[];
  /** Whether a cycle's nth slot of this kind must take the nth port; otherwise any assignment will do. */
  readonly inOrder: boolean;
  /** Ports open to further slots once all of `ports` are taken. */
  readonly overflow: readonly number[];
}

/** The templates that a description may name, without their stops. */
export const BUNDLE_TEMPLATES: readonly string[] = 'MII MLX MMI MFI MMF MIB MBB BBB MMB MFB'.split(' ');

/** For machines that fetch instructions in bundles with templates. */
export interface Bundling {
  readonly bundlesPerCycle: number;
  /** By the slot's letter in a template. */
  readonly slots: Readonly<Record<string, SlotDispersal>>;
  /** Pairs of templates, as `MII MLX`, that never issue in one cycle even where ports are free. */
  readonly splitPairs: ReadonlySet<string>;
}

export const ACCESS_KINDS = ['instructions', 'integers', 'floats', 'stores'] as const;
export type AccessKind = (typeof ACCESS_KINDS)[number];

export interface Cache {
  readonly name: string;
  /** The accesses that look in it and fill it. */
  readonly serves: readonly AccessKind[];
  readonly bytes: number;
  readonly lineBytes: number;
  readonly ways: number;
  readonly latency: number;
}

export const DYNAMIC_TIMINGS = [
  'memory_latency',
  'memory_interval',
  'misprediction',
  'predictor_entries',
  'failed_check',
  'failed_check_load',
  'stack_registers_per_cycle',
] as const;

/** What only full timing uses. A timing that is absent costs nothing. */
export interface Dynamics {
  /** The nearest first. */
  readonly caches: readonly Cache[];
  readonly timings: Readonly<Partial<Record<(typeof DYNAMIC_TIMINGS)[number], number>>>;
}

/** Copies of the register files and units, which issue in lockstep and exchange values by explicit transfers. */
export interface Clusters {
  readonly count: number;
  /** A bus carries one transfer a cycle; a crossbar as many as the units can send and receive. */
  readonly interconnect: 'bus' | 'crossbar';
  /** Whether only the first cluster may load and store. */
  readonly restrictedLoads: boolean;
}

/** Copies of the register files and units, which all run the same operation. */
export interface Lanes {
  readonly count: number;
}

/** Modulo schedule buffers, which overlap the iterations of a loop that is fetched once. */
export interface LoopBuffer {
  readonly maxIi: number;
  readonly maxStages: number;
}

export interface Machine {
  readonly name: string;
  /** The name of the target whose instructions this machine runs. */
  readonly target: string;
  readonly summary: string;
  readonly params: Readonly<Record<string, number>>;
  readonly features: ReadonlySet<Feature>;
  readonly registers: Readonly<Partial<Record<RegisterFileName, RegisterFile>>>;
  readonly resources: readonly Resource[];
  readonly operations: ReadonlyMap<string, OperationClass>;
  readonly bypasses: readonly Bypass[];
  readonly bundling?: Bundling;
  readonly dynamics?: Dynamics;
  /** Absent where there is one. `registers`, `resources` and `operations` describe one cluster or lane. */
  readonly clusters?: Clusters;
  readonly lanes?: Lanes;
  readonly loopBuffer?: LoopBuffer;
}

export const UNIT_KINDS = ['integer', 'multiply', 'float', 'memory', 'branch'] as const;
export type UnitKind = (typeof UNIT_KINDS)[number];

export type Organisation = 'clusters' | 'lanes' | 'loopBuffer';

/** What a target needs of the machines that name it; the loader checks a description against it. */
export interface MachineRequirements {
  readonly target: string;
  readonly operationClasses: readonly string[];
  /** Classes that a machine may leave out. Any class in neither list is refused as a misspelling. */
  readonly optionalClasses?: readonly string[];
  /** The kind of unit whose energy a class spends; `integer` without this. */
  unitKindOf?(className: string): UnitKind;
  /** The organisations that it has instructions for. A machine with any other is refused. */
  readonly organisations?: readonly Organisation[];
  /** Further problems with a machine, as messages. */
  check(machine: Machine): string[];
}

/** A class's latencies, given the one on each of its alternatives. */
export function latenciesOnUnits(each: readonly number[]): Pick<OperationClass, 'latency' | 'unitLatencies'> {
  const latency = Math.max(...each);
  return each.every((one) => one === latency) ? { latency } : { latency, unitLatencies: each };
}

export function isExposed({ features }: Machine): boolean {
  return features.has('exposed-eq') || features.has('exposed-le');
}

export function latencyBetween(
  machine: Machine,
  producer: OperationClass,
  consumer: OperationClass,
  role: OperandRole,
): number {
  const bypass = machine.bypasses.findLast(
    ({ from, to }) => from.includes(producer.name) && (to === 'address' ? role === to : to.includes(consumer.name)),
  );
  return bypass ? bypass.latency : producer.latency;
}
