/** What an instruction's semantics are written against. A register holds 32 bits extended with their sign, or 64. */
import type { Machine } from '../../../src/machine/machine.js';
import type { Expression } from '../../../src/sim/assembly/expression.js';
import type { Engine } from '../../../src/sim/engine.js';
import { type GuestMemory, hex } from '../../../src/sim/guest-memory.js';
import { type Culprit, type HostAction, type Trace, Trap } from '../../../src/sim/trace.js';
import {
  type Operand as Argument,
  type Code,
  coerce,
  FALSE,
  i64,
  type Local,
  type Value,
  when,
} from '../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../src/system/process.js';
import { effectsOf, type Form, type Instruction, isRegister, nameOf, type Register } from './instruction.js';
import { isConstant, laneOf, type RegisterCode, TAGS } from './registers.js';

export const INSTRUCTION_BYTES = 4;
const DOUBLE_ONE = 0x3ffn << 52n;

export type VliwForm = Form<Context>;
export type VliwInstruction = Instruction<Context>;

export interface Run {
  readonly machine: Machine;
  readonly engine: Engine;
  readonly memory: GuestMemory;
  readonly view: () => DataView;
  readonly wordBits: number;
  readonly codeStart: bigint;
  readonly pointCount: number;
  readonly keepsTags: boolean;
  readonly isStressed: boolean;
}

/** What the translator knows of one instruction's place. */
export interface Site {
  readonly trace: Trace;
  readonly registers: RegisterCode;
  /** The point of the next cycle's first instruction. */
  readonly next: number;
  readonly bubbles: number;
  /** The stamp of a result of this instruction. */
  resultStamp(): Value;
  describe(): Culprit;
  evaluate(value: Expression): bigint;
  temporary(type: 'i32' | 'i64'): Local;
}

export class Context {
  constructor(
    readonly run: Run,
    readonly instruction: VliwInstruction,
    readonly site: Site,
  ) {}

  get laneCount(): number {
    return this.run.machine.lanes?.count ?? 1;
  }

  /** What a predicate holds when it is true in every lane. */
  get everyLane(): number {
    return 2 ** this.laneCount - 1;
  }

  register(index: number): Register {
    const operand = this.instruction.operands[index];
    return operand.kind === 'memory' ? operand.base : (operand as Register);
  }

  read(register: Register): Value {
    if (isConstant(register)) return i64(register.number === 0 ? 0 : register.kind === 'f' ? DOUBLE_ONE : 1);
    const record = this.site.registers.record(register);
    const isMask = register.kind === 'p' && this.laneCount > 1;
    return isMask ? record.value.bits(register.lane ?? 0, 1) : laneOf(record, register.lane);
  }

  constant(index: number): bigint {
    const operand = this.instruction.operands[index];
    return operand.kind === 'constant' ? this.site.evaluate(operand.value) : 0n;
  }

  /** A 64-bit sum, as a register holds it. */
  wrapped(value: Value): Value {
    return this.run.wordBits === 32 ? value.narrow().signExtended() : value;
  }

  /** A register, a constant or an address. */
  source(index: number): Value {
    const operand = this.instruction.operands[index];
    if (isRegister(operand)) return this.read(operand);
    if (operand.kind === 'constant') return i64(BigInt.asIntN(this.run.wordBits, this.constant(index)));
    return this.wrapped(this.read(operand.base).add(i64(this.site.evaluate(operand.displacement))));
  }

  /** 1 where one of the registers holds a deferred fault. */
  deferred(registers: readonly Register[] = effectsOf(this.instruction).reads.map(({ register }) => register)): Value {
    const tagged = this.run.keepsTags ? registers.filter((one) => one.kind !== 'p' && !isConstant(one)) : [];
    if (tagged.length === 0) return FALSE;
    return tagged.reduce((tags: Value, one) => tags.or(this.site.registers.record(one).tag), FALSE).and(TAGS.deferred);
  }

  write(register: Register, value: Argument, tag: Argument = 0): Code {
    if (isConstant(register)) return undefined;
    const record = this.site.registers.record(register);
    if (register.kind === 'p')
      return record.value.set(this.laneCount > 1 ? coerce('i64', value).mul(this.everyLane) : value);
    return [laneOf(record, register.lane).set(value), this.run.keepsTags ? record.tag.set(tag) : undefined];
  }

  /** The first operand takes a value, and any fault that a source defers. */
  result(value: Value, tag: Value = this.deferred()): Code {
    return this.write(this.register(0), value, tag);
  }

  /** The first two operands take a condition and its complement; a deferred fault makes both false. */
  decide(condition: Value): Code {
    const [holds, isDeferred] = [this.site.temporary('i32'), this.deferred()];
    const unlessDeferred = (value: Value): Value => (isDeferred.isNothing ? value : value.and(isDeferred.isZero()));
    return [
      holds.set(condition),
      this.write(this.register(0), unlessDeferred(holds)),
      this.write(this.register(1), unlessDeferred(holds.isZero())),
    ];
  }

  callHost(action: HostAction): Value {
    return this.site.trace.callHost(action, this.site.describe);
  }

  fault(signal: number, explain: (value: bigint) => string, value?: Argument): Code {
    const action = (given: bigint): never => {
      throw new Trap(signal, explain(given));
    };
    return this.site.trace.abort(action, this.site.describe, value);
  }

  faultIf(condition: Value, signal: number, explain: (value: bigint) => string, value?: Argument): Code {
    return condition.isNothing ? undefined : when(condition, this.fault(signal, explain, value));
  }

  /** Faults where an operand holds a deferred fault. */
  consume(registers: readonly Register[] = effectsOf(this.instruction).reads.map(({ register }) => register)): Code {
    const explain = (): string => `a deferred fault in ${registers.map(nameOf).join(' or ')} is used without a check`;
    return this.faultIf(this.deferred(registers), SIGNALS.SIGILL, explain);
  }

  /** Leaves for the address that an operand gives. `before` runs once that has been read. */
  leave(index: number, transfer: 'jump' | 'call' | 'return' = 'jump', before?: Code): Code {
    const { codeStart, pointCount } = this.run;
    const { trace, bubbles } = this.site;
    const explain = (offset: bigint): string => `jump to ${hex(codeStart + offset)}, which is not an instruction`;
    const [size, step] = [BigInt(pointCount * INSTRUCTION_BYTES), BigInt(INSTRUCTION_BYTES)];
    if (this.instruction.operands[index].kind === 'constant') {
      const offset = this.constant(index) - codeStart;
      if (offset < 0n || offset > size || offset % step !== 0n) return this.fault(SIGNALS.SIGSEGV, explain, offset);
      return [before, trace.leave(Number(offset / step), bubbles, transfer)];
    }
    const offset = this.site.temporary('i64');
    return [
      this.consume(),
      offset.set(this.source(index).sub(codeStart)),
      this.faultIf(offset.gtU(size).or(offset.and(INSTRUCTION_BYTES - 1).ne(0)), SIGNALS.SIGSEGV, explain, offset),
      before,
      trace.leave(offset.narrow().divU(INSTRUCTION_BYTES), bubbles, transfer),
    ];
  }
}
