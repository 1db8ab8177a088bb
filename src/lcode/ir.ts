/**
 * Lcode: three-address operations on typed virtual registers, in control blocks.
 * Mcode is the same structure with a target's opcodes, hence the type parameter.
 */
import type { SourcePosition } from '../support/diagnostics.js';
import type { DataLayout } from './data-layout.js';
import type { Opcode } from './opcodes.js';

export type IntType = 'i32' | 'i64';
export type FloatType = 'f32' | 'f64' | 'f80';
export type ScalarType = IntType | FloatType | 'pred';
export type LaneType = 'i8' | 'i16' | IntType | 'f32' | 'f64' | 'pred';
/** Several lanes in one register, as `f32x4`. Only the last passes see these: see ilp/slp. */
export type SuperwordType = `${LaneType}x${number}`;
export type Type = ScalarType | SuperwordType;

/** One object per register, so registers compare by identity. Ids are dense within a function. */
export interface Reg {
  readonly kind: 'reg';
  readonly id: number;
  readonly type: Type;
  /** Mcode only: the number of the machine register that this one is, within its file. */
  readonly physical?: number;
  /** Mcode only: a machine register that always reads the same, and that no write changes. */
  readonly hardwired?: boolean;
  /** Mcode only: the cluster whose file holds it, once that is decided. */
  readonly cluster?: number;
}

/** An integer is kept signed, wrapped to its type; a predicate is 0 or 1. */
export interface IntConstant {
  readonly kind: 'int';
  readonly type: IntType | 'pred';
  readonly value: bigint;
}

export interface FloatConstant {
  readonly kind: 'float';
  readonly type: FloatType;
  /** The IEEE encoding. */
  readonly bits: bigint;
}

export interface SymbolAddress {
  readonly kind: 'symbol';
  readonly type: IntType;
  readonly name: string;
  readonly offset: bigint;
  /** Some ABIs point at a function through a descriptor. */
  readonly isFunction: boolean;
}

export interface SlotAddress {
  readonly kind: 'slot';
  readonly type: IntType;
  readonly slot: StackSlot;
  readonly offset: bigint;
}

export type Operand = Reg | IntConstant | FloatConstant | SymbolAddress | SlotAddress;

export interface StackSlot {
  readonly id: number;
  readonly size: number;
  readonly align: number;
}

/** How a load, a store, an atomic or a block operation touches memory. */
export interface MemoryAccess {
  /** Bytes. Scalars and lanes are naturally aligned: the front end splits the accesses that are not. */
  readonly size: number;
  /** Block operations: the alignment of their addresses. */
  readonly align?: number;
  /** Volatile and atomic accesses are never removed, duplicated or reordered with one another. */
  readonly volatile?: boolean;
  /** Accesses of two different classes never overlap (C's effective types). No class overlaps any. */
  readonly aliasClass?: string;
  /** The scopes of `restrict` operations that the access lies in. Dropping one loses only precision. */
  readonly scopes?: readonly number[];
  /** What run-time overlap checks or the bounds of loops established. Dropping one loses only precision. */
  readonly separations?: readonly Separation[];
  /** Of a load in a loop that is expected to miss: the cycles that the schedule should leave for it. */
  readonly latency?: number;
  /** Of a load of two floating lanes that only `lane` reads: each goes straight to a register of its own. */
  readonly paired?: boolean;
  /** Mcode only: it stores part of a word by reading and writing all of it, so any two such may conflict. */
  readonly rewritesWord?: boolean;
  /** Left by the last Lcode pass for the schedulers, which read it through analysis/dependence.ts. */
  readonly summary?: AccessSummary;
}

/** During one execution of a loop, the accesses of one group touch nothing that those of certain others do. */
export interface Separation {
  readonly header: Block;
  readonly group: number;
  readonly apartFrom: ReadonlySet<number>;
  /** Set where they may still meet within one source iteration, and there only as a load and then a store. */
  readonly inStep?: boolean;
}

/** The dependences of one access, found while its subscripts were visible. */
export interface AccessSummary {
  /** Tells apart the accesses of one function. */
  readonly index: number;
  readonly dereferenceable: boolean;
  overlaps(other: AccessSummary): boolean;
  distanceTo(other: AccessSummary): number | undefined;
  isUnrelatedTo(other: AccessSummary): boolean;
}

/** A struct or union that is passed or returned by value. Its operand is its address. */
export interface Aggregate {
  readonly size: number;
  readonly align: number;
  /** Set where every member, at any depth, has this one floating type. */
  readonly homogeneous?: FloatType;
}

export type PassedType = IntType | FloatType | Aggregate;

export interface Signature {
  /** At a call, one entry for each actual argument. Integers narrower than `int` travel as `i32`. */
  readonly params: readonly PassedType[];
  readonly result?: PassedType;
  /** For a variadic function, how many parameters are named. A call without a prototype has 0. */
  readonly namedParams?: number;
}

export interface Op<O extends string = Opcode> {
  opcode: O;
  dests: Reg[];
  srcs: Operand[];
  /** Where this predicate is false the operation does nothing, and its destinations hold no defined value. */
  guard?: Reg;
  /** Outside SSA form: where the guard is false, the destinations keep their values. */
  merges?: boolean;
  /** A branch's destinations; for a `phi`, the predecessor that each source comes from. */
  targets?: Block<O>[];
  /** `switch`: the value that leads to each target after the first, which is the default. */
  cases?: bigint[];
  /** The chance of going to the first target, where it is known or estimated. */
  probability?: number;
  /** `switch`: the chance of each target, from a profile. */
  shares?: readonly number[];
  /** `add`, `sub`, `mul`, `shl`: signed overflow is undefined, so passes may assume that there is none. */
  noWrap?: boolean;
  /** `restrict`: its promise covers the accesses that list this number; without one, the whole function. */
  scope?: number;
  memory?: MemoryAccess;
  signature?: Signature;
  position?: SourcePosition;
  /** Mcode only: a check's recovery code, or the halves of a `select`. Their registers are all operands of this one. */
  inner?: Op<O>[];
}

/** A control block ends with one terminator. Outside SSA form, guarded jumps before it are side exits. */
export interface Block<O extends string = Opcode> {
  readonly id: number;
  ops: Op<O>[];
  /** Executions for each entry to the function, estimated or profiled. */
  weight: number;
  /** On the header of a source loop: where its keyword is. Passes keep it on the header, for reports. */
  loopPosition?: SourcePosition;
  /** On a loop's header: the source iterations that one trip does, where unrolling made it more than one. */
  unroll?: number;
  /** On a loop's header: what passes did to the loop or could not do, each as a phrase for the user. */
  remarks?: string[];
  /** On a loop's header: a copy that runs only where a run-time check fails, and so deserves no more code. */
  fallback?: boolean;
  /** On the header of what unrolling leaves over: the most trips that it makes, unless a run-time check fails. */
  maxTrips?: number;
  /** On a loop's header: its mean trips for each entry, from a profile; 0 if it never ran. Only a hint. */
  trips?: number;
}

export type Linkage = 'global' | 'local' | 'weak';

export type FunctionAttribute =
  /** Declared `inline`. */
  | 'inline'
  | 'always_inline'
  | 'noinline'
  /** Nothing about its callers may shape its code. */
  | 'noipa'
  | 'noreturn'
  /** A C99 inline definition: there to be inlined, never emitted. */
  | 'inline_only'
  /** Calls `setjmp`: its variables all live in slots, and stay there. */
  | 'calls_setjmp'
  /** Kept even if nothing refers to it. */
  | 'used';

export interface Func<O extends string = Opcode> {
  readonly name: string;
  linkage: Linkage;
  signature: Signature;
  /** An aggregate parameter's register holds the address of the function's own copy. */
  params: Reg[];
  attributes: Set<FunctionAttribute>;
  slots: StackSlot[];
  /** The first is the entry, which no branch targets. */
  blocks: Block<O>[];
  /** Whether every register has one definition, which dominates its uses. */
  ssa: boolean;
  /** How often it was called, from a profile. */
  calls?: number;
  /** Mcode only: where any of its registers may hold a superword, how many lanes that has. */
  lanes?: number;
  position?: SourcePosition;
  nextRegId: number;
  nextBlockId: number;
  nextSlotId: number;
}

/** A pointer-sized field of a data object that holds an address. */
export interface Relocation {
  readonly offset: number;
  readonly target: SymbolAddress;
}

export interface DataObject {
  readonly name: string;
  linkage: Linkage;
  size: number;
  align: number;
  readOnly: boolean;
  /** The first bytes of the object; the rest are zero. */
  bytes: Uint8Array;
  relocations: Relocation[];
}

/** One translation unit. A symbol that it uses and does not define is external. */
export interface Module {
  readonly file: string;
  readonly layout: DataLayout;
  functions: Func[];
  data: DataObject[];
}
