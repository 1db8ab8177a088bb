/** Where the processor's state lies in the workspace, and what one run shares among its traces. */
import type { Machine } from '../../../src/machine/machine.js';
import type { Engine } from '../../../src/sim/engine.js';
import type { GuestMemory } from '../../../src/sim/guest-memory.js';
import { TARGET_STATE } from '../../../src/sim/state.js';
import type { Latencies } from '../../../src/sim/timing/latencies.js';
import { type Cell, longAt, type Routine, wordAt } from '../../../src/sim/wasm/code.js';
import type { Workspace } from '../../../src/sim/wasm/workspace.js';
import type { SourcePosition } from '../../../src/support/diagnostics.js';
import { REGISTER_COUNT } from '../architecture.js';
import type { Instruction } from '../assembly/encoding.js';
import type { Devices } from './devices.js';

const STAMPS = TARGET_STATE + 4 * REGISTER_COUNT;

export const registerCell = (register: number): Cell => wordAt(TARGET_STATE + 4 * register);
export const stampCell = (register: number): Cell => longAt(STAMPS + 8 * register);
/** Not 0 since a group used several ALUs. */
export const FLAGS_ARE_UNDEFINED = wordAt(STAMPS + 8 * REGISTER_COUNT);

/** The words that may be executed. A point is a word's distance from the start of RAM. */
export interface Code {
  readonly pointCount: number;
  instructionAt(point: number): Instruction | undefined;
  positionAt(point: number): SourcePosition;
}

export interface Run {
  readonly workspace: Workspace;
  readonly engine: Engine;
  readonly memory: GuestMemory;
  readonly devices: Devices;
  readonly code: Code;
  readonly machine: Machine;
  readonly latencies: Latencies;
  /** By class, for the units that are not pipelined. */
  readonly reservations: ReadonlyMap<string, Routine>;
  /** Flags are computed only for a program that has some instruction to read them. */
  readonly keepsFlags: boolean;
}
