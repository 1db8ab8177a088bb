/** Modulo scheduling is a pure function from a problem to times and choices. It knows no IR and no target. */
import type { AutomatonCache } from '../hazards/automaton.js';
import type { OffsetSetChoice } from '../hazards/offset-sets.js';
import type { ReservationTable, Resource } from '../machine/machine.js';
import type { Solver } from '../support/solver.js';

export interface ModuloOperation {
  readonly name: string;
  /** At least one; an empty table uses nothing. */
  readonly alternatives: readonly ReservationTable[];
}

/** time[to] + distance × II ≥ time[from] + latency. Operations are given by index. */
export interface ModuloEdge {
  readonly from: number;
  readonly to: number;
  readonly latency: number;
  readonly distance: number;
  /** The register value that flows along the edge, if one does. Equal numbers are one value, held in one register. */
  readonly value?: number;
}

export interface ModuloProblem {
  readonly resources: readonly Resource[];
  readonly operations: readonly ModuloOperation[];
  readonly edges: readonly ModuloEdge[];
  /** The loop's branch, which must issue in the kernel's last cycle: its time is II − 1, modulo II. */
  readonly branch?: number;
}

export interface ModuloSchedule {
  readonly ii: number;
  /** Issue cycles within one iteration; the earliest is in the first stage, 0 to II − 1. */
  readonly times: readonly number[];
  /** The alternative that each operation uses. */
  readonly choices: readonly number[];
}

export const SCHEDULER_NAMES = ['auto', 'ims', 'slack', 'swing', 'ecs', 'exact'] as const;
export type SchedulerName = (typeof SCHEDULER_NAMES)[number];

export interface ModuloBounds {
  /** At least 1. */
  readonly resMii: number;
  /** 0 without a recurrence. */
  readonly recMii: number;
  /** ResMII from counting uses alone. Where `resMii` is larger, hazards in the critical resources raise it. */
  readonly countedResMii: number;
  /** The resources that set ResMII, and the cycles of them that one iteration needs. */
  readonly criticalResources: { readonly resources: readonly number[]; readonly uses: number };
  /** The edges, in order, of a cycle that sets RecMII; empty without a recurrence. */
  readonly criticalCycle: readonly ModuloEdge[];
}

export interface ModuloRequest {
  readonly scheduler: SchedulerName;
  /** Give up beyond this II. */
  readonly maxIi: number;
  /** Lets `auto` call the exact solver where the heuristics leave a gap. */
  readonly closeGaps?: boolean;
  /** Vetoes a valid schedule that code cannot be made of, such as one that needs too many registers. */
  readonly accept?: (schedule: ModuloSchedule) => boolean;
  /** Has automata, kept here from loop to loop, answer the hazard queries in place of reservation tables. */
  readonly automata?: AutomatonCache;
  /** A solver to share between loops. Without one, each loop that needs a solver loads its own. */
  readonly solver?: Solver;
  /** The offset sets that `ecs` uses; all by default. */
  readonly offsetSets?: OffsetSetChoice;
}

/** The heuristics' work, over every II tried. */
export interface ModuloEffort {
  /** Times tried for an operation. */
  trials: number;
  ejections: number;
}

export interface ModuloResult {
  readonly bounds: ModuloBounds;
  /** Checked against the problem. Absent where none was found up to `maxIi`. */
  readonly schedule?: ModuloSchedule;
  /** The scheduler that found it. */
  readonly scheduler: SchedulerName;
  /** Whether every smaller II is proved impossible. */
  readonly optimal: boolean;
  /** Whether `accept` vetoed a schedule at a smaller II. */
  readonly vetoed: boolean;
  /** The least II not proved impossible. It exceeds MII where a proof goes beyond the two bounds. */
  readonly lowerBound: number;
  readonly effort: Readonly<ModuloEffort>;
}
