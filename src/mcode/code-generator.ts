/** What a target gives the shared back end, for one machine. The passes know instructions only through this. */
import type { Func, Module, Operand, Reg, StackSlot } from '../lcode/ir.js';
import type { LoopBuffer, Machine, OperationClass, ReservationTable, Resource } from '../machine/machine.js';
import type { PassOptions } from '../opt/pass.js';
import type { FileName, IssueGroup, MachineBlock, MachineFunction, MachineOp } from './mcode.js';
import type { MemoryOperandSupport } from './memory-operands.js';

/**
 * - `pure`: may be removed, or run early.
 * - `load`, `store`: touch `op.memory`, or any memory if that is absent.
 * - `effect`: stays on its side of each branch, and touches no memory.
 * - `fence`: as `effect`, and no memory access crosses it.
 * - `check`: tests a speculative value, and stands for the loads of its recovery code, or for its own `memory`.
 * - `call`: nothing crosses it.
 * - `branch`: leaves the block or the function.
 */
export type InstructionEffect = 'pure' | 'load' | 'store' | 'effect' | 'fence' | 'check' | 'call' | 'branch';

export interface Instruction {
  readonly effect: InstructionEffect;
  /** Absent where it emits nothing. */
  readonly operationClass?: string;
  /** Its first source is a memory address. */
  readonly addresses?: boolean;
  /** Its last destination is its first source, stepped; the two are one register. */
  readonly increments?: boolean;
  /** Its two predicate destinations are never both true. */
  readonly complementary?: boolean;
  /** Its first destination is true only where all its sources are. */
  readonly conjoins?: boolean;
  /** It only ever sets (`or`) or clears (`and`) a predicate, so it may share a cycle with others of its kind. */
  readonly accumulates?: 'and' | 'or';
  /** A load that does not fault. */
  readonly deferring?: boolean;
  /** A load that may run before stores which its check follows. */
  readonly advanced?: boolean;
  /** The branch of a loop whose trips the machine counts. */
  readonly counted?: boolean;
  /** It touches only the slot among its sources, whose address nothing else has. */
  readonly spills?: boolean;
  /** It also overwrites the register this far from its destination's. */
  readonly neighbour?: 1 | -1;
  /** Must come first in its cycle. */
  readonly leads?: boolean;
}

export interface InstructionSet {
  describe(op: MachineOp): Instruction;
  /** Cycles from a producer to a consumer of `reg`, given what the machine says of their classes. */
  flowLatency(producer: MachineOp, consumer: MachineOp, reg: Reg, described: number): number;
  /** The class that times an incrementing access's step; by default, `increment`. */
  readonly incrementClass?: string;
  /** Where they are given, list scheduling keeps the live values of each file within these. */
  readonly registerLimits?: Readonly<Record<FileName, number>>;
  /** Whether the operations can be encoded to issue in one cycle, beyond what reservation tables say. */
  fitsOneCycle(group: IssueGroup): boolean;
  /** Resources beyond the machine's, which keep modulo schedules within what can be encoded. */
  readonly encodingResources: readonly Resource[];
  /** Indexed after the machine's resources. */
  encodingUses(op: MachineOp): ReservationTable;
  /** Before allocation: whether a machine register is never live into another block, so a write may cross an exit. */
  isLocalRegister?(reg: Reg): boolean;
  /** Where an unwanted predicate result goes. */
  discardedPredicate(func: MachineFunction): Reg;
  /** What an operation adds to its first source, if it is such an addition. */
  stepOf(op: MachineOp, base: Reg): Operand | undefined;
  /** The opcode of an access that also steps its address, which takes the step as its last source. */
  incrementing(access: MachineOp, step: Operand): string | undefined;
  /** The access and the addition that an incrementing access stands for. */
  withoutIncrement(access: MachineOp): MachineOp[];
  /** If its first two results need one odd and one even register: operations that do the same without that. */
  unpaired?(op: MachineOp): MachineOp[] | undefined;
  /** Sets an integer register to a predicate's value, and back. */
  predicateToInteger(func: MachineFunction, dest: Reg, predicate: Reg): MachineOp[];
  integerToPredicate(func: MachineFunction, dest: Reg, source: Reg): MachineOp;
}

export type SpeculationKind = 'control' | 'data' | 'both';

export interface SpeculationSupport {
  /** Where registers are few: the most operations that one check may cover. */
  readonly longestChain?: number;
  /** The opcode of a load's speculative form, if it has one. */
  speculativeLoad(load: MachineOp, kind: SpeculationKind): string | undefined;
  /** The opcode that checks its first source, for a deferred fault or for a store since an advanced load. */
  check(value: Reg, kind: 'control' | 'data'): string;
  /** The opcode of the check that itself repeats this load. Its sources are the load's, and then the value. */
  checkLoad?(load: MachineOp): string | undefined;
  /** The opcode of the form of a load or a division that ignores its faults. */
  silent?(op: MachineOp): string | undefined;
}

/** Modulo schedule buffers, which turn a kernel's stages on and off themselves. */
export interface BufferSupport extends LoopBuffer {
  /** Prepares the buffers for the kernel that its block leads to. */
  enter(isCounted: boolean): MachineOp;
  /** Tells the buffers whether another iteration follows this one. */
  decide(condition: Reg): MachineOp;
  /** Stands for the end of a stage, at which the registers rotate. It makes no code. */
  close(kernel: MachineBlock): MachineOp;
}

export interface RotationSupport {
  /** The number of each file's first rotating register, and how many a kernel may use. */
  readonly first: Readonly<Record<FileName, number>>;
  readonly available: Readonly<Record<FileName, number>>;
  /** How many values a kernel can hold in registers that stand still, in a function where this many rotate. */
  staticAvailable(file: FileName, rotating: number): number;
  setPredicate(func: MachineFunction, dest: Reg): MachineOp;
  /** Clears the rotating predicates, and sets how many more times the kernel runs once its branch has said to stop. */
  enter(func: MachineFunction, epilogueCount: number): MachineOp[];
  /** A counted loop's branch feeds the first rotating predicate with true while trips remain; the other, with false. */
  branch(func: MachineFunction, kernel: MachineBlock, condition: Reg | undefined): MachineOp;
}

/**
 * For a target that counts loops in a general register. Selection ends such a loop with the pseudo-operation `loop`,
 * which reads and writes that register, as Lcode's does, and which the back end expands through these.
 */
export interface CounterSupport {
  add(func: MachineFunction, dest: Reg, source: Reg, amount: number): MachineOp[];
  /** The last operation is the branch. */
  branchIf(
    func: MachineFunction,
    value: Reg,
    test: 'negative' | 'not-negative' | 'not-minus-one',
    target: MachineBlock,
  ): MachineOp[];
}

export type RegisterSet = Readonly<Record<FileName, ReadonlySet<number>>>;

export interface RegisterChoices {
  /** The allocator takes from a tier only when the earlier ones are full, and takes turns within the first. */
  readonly tiers: readonly (readonly number[])[];
  /** Used only for a value that is copied to or from them. */
  readonly byHintOnly: readonly number[];
}

export interface RegisterModel {
  readonly choices: Readonly<Record<FileName, RegisterChoices>>;
  /** For the clusters after the first: their registers, and what is destroyed there when a set is in the first. */
  readonly remoteChoices?: Readonly<Record<FileName, RegisterChoices>>;
  remoteClobbers?(set: RegisterSet): RegisterSet;
  /** What an operation destroys besides its destinations. Equal sets are one object. */
  clobbers(op: MachineOp): RegisterSet | undefined;
  spillSlot(reg: Reg): StackSlot;
  store(reg: Reg, slot: StackSlot): MachineOp[];
  reload(reg: Reg, slot: StackSlot): MachineOp[];
}

/** A function on its way through the back end, with the target's own state for it. */
export interface SelectedFunction {
  readonly func: MachineFunction;
  /** On a clustered machine: the register from which a cluster reaches the frame. `finishFrame` sets it. */
  frameBase?(cluster: number): Reg;
  /** Asked for when the function is ready for allocation. */
  registerModel(): RegisterModel;
  /** After allocation: lays out the frame, and adds the code for entry and return. */
  finishFrame(): void;
  /** Its assembly, once every block has a schedule. */
  emit(files: SourceFiles): string;
}

/** Numbers source files for line directives. */
export type SourceFiles = Map<string, number>;

export interface CodeGenerator {
  readonly isa: InstructionSet;
  /** Where there are clusters: the units of them all as one machine, whose classes `isa` gives. */
  readonly wholeMachine?: Machine;
  readonly speculation?: SpeculationSupport;
  readonly memoryOperands?: MemoryOperandSupport;
  readonly rotation?: RotationSupport;
  /** Used together with `rotation`. */
  readonly loopBuffer?: BufferSupport;
  /** Without rotation, the loops that these count are pipelined by modulo variable expansion. */
  readonly counters?: CounterSupport;
  /** How many values of each file a kernel without rotation may hold, leaving enough to reload spilled ones. */
  readonly kernelRegisters?: Readonly<Record<FileName, number>>;
  /** From SSA Lcode in its final layout. The result has phis, and only guarded sequences define a register twice. */
  select(func: Func, module: Module, options: PassOptions): SelectedFunction;
  emitModule(module: Module, functions: readonly string[], files: SourceFiles): string;
}

/** What scheduling needs to know of a target and a machine. */
export interface ScheduleContext {
  readonly machine: Machine;
  readonly isa: InstructionSet;
}

export function operationClassOf({ machine, isa }: ScheduleContext, op: MachineOp): OperationClass | undefined {
  const name = isa.describe(op).operationClass;
  return name === undefined ? undefined : machine.operations.get(name);
}
