/**
 * Mcode: Lcode's structure with a target's opcodes. Some opcodes belong to every target: `phi`; `copy`, between
 * registers of one file; `select`, whose two inner operations have opposite guards; `jump`, which is a side exit
 * where it has a guard; and `fallthrough`, a jump to the next block.
 *
 * Mcode differs from Lcode in two rules. Where a guard is false and the operation does not merge, its predicate
 * destinations become false. And a machine register that the allocator may use is never live between blocks,
 * except into and out of a pipelined kernel.
 *
 * On a clustered machine an operation runs where its registers are, and only a `copy` may name those of two clusters.
 */
import { forEachUse, isFloatType, newOp, newReg } from '../lcode/builder.js';
import type { Block, Func, Op, Operand, Reg, Type } from '../lcode/ir.js';

export type MachineOp = Op<string>;
export type MachineBlock = Block<string>;

export const REGISTER_FILES = ['int', 'float', 'predicate'] as const;
export type FileName = (typeof REGISTER_FILES)[number];

/** The operations of one cycle. */
export interface IssueGroup {
  readonly ops: readonly MachineOp[];
  /** For each operation, a bit for each of the group's others that must come before it. */
  readonly after: readonly number[];
  /** For each operation, the alternative of its class that the schedule counts on. */
  readonly units?: readonly number[];
  /** In a kernel: for each operation, its index in the modulo scheduling problem. */
  readonly origins?: readonly number[];
}

/** A block that is already modulo-scheduled. One block ends by jumping to it, and nothing else leads to its exit. */
export interface Kernel {
  /** The id of the block that it was made from. */
  readonly header: number;
  /** For the comment above it. */
  readonly summary: string;
  /** Whether its empty cycles must be spent by instructions, because no interlock would spend them. */
  readonly padded: boolean;
  /** How many registers of each file it needs to rotate. */
  readonly rotating: Readonly<Record<FileName, number>>;
  /** For a loop buffer, which is given one sequential iteration: the stage of each operation. */
  readonly stageOf?: ReadonlyMap<MachineOp, number>;
}

export interface MachineFunction extends Func<string> {
  /** The one object for each machine register that the function names. */
  readonly machineRegs: Map<number, Reg>;
  readonly kernels: Map<MachineBlock, Kernel>;
  /** Each block's cycles in order, empty ones included, once it has its final schedule. */
  readonly schedules: Map<MachineBlock, IssueGroup[]>;
  /** For reports: the line of the function's assembly, from 0, on which each operation was emitted. */
  readonly emittedLines: Map<MachineOp, number>;
  /** Registers that memory cannot hold, or that spilling would not shorten. */
  readonly unspillable: Set<Reg>;
  /** How many operations spilling has added to each block, or around each kernel. */
  readonly spills: Map<MachineBlock, number>;
}

export function toMachineFunction(func: Func<string>): MachineFunction {
  return {
    ...func,
    machineRegs: new Map(),
    kernels: new Map(),
    schedules: new Map(),
    emittedLines: new Map(),
    unspillable: new Set(),
    spills: new Map(),
  };
}

export function fileOf({ type }: { readonly type: Type }): FileName {
  if (type === 'pred') return 'predicate';
  return isFloatType(type) ? 'float' : 'int';
}

const WIDEST: Readonly<Record<FileName, Type>> = { int: 'i64', float: 'f80', predicate: 'pred' };

/** Numbers the files of all clusters; those of cluster 0 come first, in the order of `REGISTER_FILES`. */
export function bankOf(reg: Reg): number {
  return (reg.cluster ?? 0) * REGISTER_FILES.length + REGISTER_FILES.indexOf(fileOf(reg));
}

export function fileOfBank(bank: number): FileName {
  return REGISTER_FILES[bank % REGISTER_FILES.length];
}

/** A new virtual register in the same cluster as another, and by default of its type. */
export function newRegLike(func: MachineFunction, { cluster, type: own }: Reg, type = own): Reg {
  const reg = newReg(func, type);
  return cluster === undefined ? reg : { ...reg, cluster };
}

/** The most clusters that code is spread over. */
export const MAX_CLUSTERS = 16;

export function machineReg(
  func: MachineFunction,
  file: FileName,
  physical: number,
  hardwired = false,
  cluster = 0,
): Reg {
  const key = (physical * MAX_CLUSTERS + cluster) * REGISTER_FILES.length + REGISTER_FILES.indexOf(file);
  let reg = func.machineRegs.get(key);
  if (!reg) {
    reg = { kind: 'reg', id: func.nextRegId++, type: WIDEST[file], physical, hardwired };
    if (cluster > 0) reg = { ...reg, cluster };
    func.machineRegs.set(key, reg);
  }
  return reg;
}

export function isVirtual(operand: Operand): operand is Reg & { readonly physical: undefined } {
  return operand.kind === 'reg' && operand.physical === undefined;
}

export function copyOp(dest: Reg, source: Reg): MachineOp {
  return newOp('copy', [dest], [source]);
}

export function jumpOp(target: MachineBlock, guard?: Reg): MachineOp {
  return newOp('jump', [], [], { targets: [target], guard });
}

/** Replaces every register of an operation, those of its inner operations too. */
export function renameRegisters(op: MachineOp, rename: (reg: Reg) => Reg): void {
  const { srcs, dests } = op;
  for (let index = 0; index < srcs.length; index++) {
    const source = srcs[index];
    if (source.kind === 'reg') srcs[index] = rename(source);
  }
  for (let index = 0; index < dests.length; index++) dests[index] = rename(dests[index]);
  op.guard &&= rename(op.guard);
  if (op.inner) for (const step of op.inner) renameRegisters(step, rename);
}

/** Inserts before the branches that end a block. */
export function appendBeforeBranches(block: MachineBlock, ops: readonly MachineOp[]): void {
  let end = block.ops.length;
  while (end > 0 && block.ops[end - 1].targets && block.ops[end - 1].opcode !== 'phi') end--;
  block.ops = block.ops.slice(0, end).concat(ops, block.ops.slice(end));
}

export function isSelfLoop(block: Block<string>): boolean {
  return block.ops.some((op) => op.opcode !== 'phi' && op.targets?.includes(block));
}

/** An operation that holds others has all that they read as its sources. */
export function readsOf(ops: readonly MachineOp[]): Reg[] {
  const reads = new Set<Reg>();
  for (const op of ops) forEachUse(op, (reg) => reads.add(reg));
  return [...reads];
}

export interface RegisterCounts {
  /** By register id; an operation counts once for each operand. */
  readonly uses: Int32Array;
  readonly definitions: Int32Array;
  /** The last one, where there are several. */
  readonly definedBy: (MachineOp | undefined)[];
}

export function countRegisters(func: MachineFunction): RegisterCounts {
  const uses = new Int32Array(func.nextRegId);
  const definitions = new Int32Array(func.nextRegId);
  const definedBy: (MachineOp | undefined)[] = new Array(func.nextRegId);
  const countUse = (reg: Reg): void => void uses[reg.id]++;
  for (const block of func.blocks) {
    for (const op of block.ops) {
      forEachUse(op, countUse);
      for (const { id } of op.dests) {
        definitions[id]++;
        definedBy[id] = op;
      }
    }
  }
  return { uses, definitions, definedBy };
}

/** Every register that the operations read or write, but for the hardwired ones. */
export function registersOf(ops: readonly MachineOp[]): Set<Reg> {
  return new Set([...readsOf(ops), ...ops.flatMap(({ dests }) => dests)].filter(({ hardwired }) => !hardwired));
}
