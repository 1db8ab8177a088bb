/** What every pass is given, and the row that puts it in the pass table. */
import type { DataLayout } from '../lcode/data-layout.js';
import type { Func, Module, Op, SuperwordType } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import type { Machine } from '../machine/machine.js';

export type OptimizationLevel = 0 | 1 | 2 | 3;

export interface PassOptions {
  readonly level: OptimizationLevel;
  /** Names given to `-fno-`. */
  readonly disabled: ReadonlySet<string>;
  readonly fastMath: boolean;
  /** Whether a multiply and an add may fuse. */
  readonly contract: boolean;
  /** Whether to prefetch even in loops that are not known to outgrow the caches. */
  readonly prefetch?: boolean;
}

/** An opcode; 64-bit integers; all of floating point; atomic operations; or a cheap `and` and `or` of conditions. */
export type Missing = Opcode | 'i64' | 'float' | 'atomics' | 'predicate-logic';

/** What a machine can do with several lanes at once. */
export interface SuperwordTraits {
  /** Each lane is a whole register, with masks and unaligned accesses; or the lanes share an aligned word of 64 bits. */
  readonly kind: 'lanes' | 'packed';
  /** How many iterations one operation can do. */
  readonly laneCounts: readonly number[];
  /** Whether one instruction fills a superword from any lanes of any registers, and one takes it apart. */
  readonly shuffles: boolean;
  /** Whether one load puts two aligned floating values in a register each. */
  readonly pairedLoads?: boolean;
  holds(type: SuperwordType): boolean;
  /** Whether selection has a rule for an operation on such superwords. */
  has(opcode: Opcode, type: SuperwordType): boolean;
}

/** Facts about an instruction set that change what the best Lcode is. */
export interface TargetTraits {
  /** What the passes of opt/legalize must build from other operations. */
  readonly lacks?: ReadonlySet<Missing>;
  /** Whether a load or store can add a constant to its address at no cost. */
  readonly displacementAddressing: boolean;
  /** Cycles from integer operands to their product, moves between register files included. */
  readonly multiplyLatency: number;
  /** Whether a product of two `sext16` results is much faster than that. */
  readonly halfwordMultiply?: boolean;
  readonly superwords?: SuperwordTraits;
  /** For estimates: the Machine's classes of the instructions that an operation becomes, as one chain. */
  operationClasses(op: Op): readonly string[];
}

export interface PassContext {
  readonly machine: Machine;
  readonly layout: DataLayout;
  readonly traits: TargetTraits;
  readonly options: PassOptions;
}

interface PassRow {
  /** For `-fno-NAME`, `--print-after` and `--time-passes`. A pass may have several rows. */
  readonly name: string;
  /** The lowest level that runs it. Passes of level 0 are needed for correct code, and cannot be turned off. */
  readonly level: OptimizationLevel;
}

export interface FunctionPass extends PassRow {
  /** The module is there to be read, for its constant data and its other functions. */
  readonly onFunction: (func: Func, context: PassContext, module: Module) => void;
}

export interface ModulePass extends PassRow {
  readonly onModule: (module: Module, context: PassContext) => void;
}

export type LcodePass = FunctionPass | ModulePass;
