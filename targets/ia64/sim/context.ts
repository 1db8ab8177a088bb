/** What an instruction's semantics are written with. Operands are named by their position, targets first. */
import type { Expression } from '../../../src/sim/assembly/expression.js';
import type { Engine } from '../../../src/sim/engine.js';
import { type Access, type GuestMemory, hex } from '../../../src/sim/guest-memory.js';
import type { TRANSFERS } from '../../../src/sim/state.js';
import type { MemoryAccess } from '../../../src/sim/timing/probe.js';
import { type Culprit, type Trace, Trap } from '../../../src/sim/trace.js';
import {
  type Code,
  discard,
  FALSE,
  i64,
  type Local,
  type Operand,
  select,
  type Value,
  when,
} from '../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../src/system/process.js';
import type { Statement } from './instruction.js';
import { GR, nameOf } from './registers.js';
import { BUNDLE_BYTES, GUEST_BASE, GUEST_ORIGIN, type RegisterRecord, SLOTS_PER_BUNDLE } from './state/layout.js';
import type { Processor } from './state/processor.js';
import type { RegisterCode } from './state/register-code.js';
import type { RegisterStack } from './state/register-stack.js';

/** One run of one program. */
export interface Run {
  readonly engine: Engine;
  readonly memory: GuestMemory;
  readonly processor: Processor;
  readonly registerStack: RegisterStack;
  readonly bundleCount: number;
  /** Without advanced loads, stores need not look at the ALAT. */
  readonly usesAlat: boolean;
  readonly isStressed: boolean;
}

/** An instruction's place in a trace. */
export interface Site {
  readonly trace: Trace;
  readonly registers: RegisterCode;
  /** Of its bundle. */
  readonly address: bigint;
  /** Whether it runs whenever the trace gets this far. */
  readonly isCertain: boolean;
  readonly describe: () => Culprit;
  /** A local that is the instruction's own. */
  temporary(type: 'i32' | 'i64'): Local;
  evaluate(expression: Expression): bigint;
  /** Starts the latency of its targets, for an instruction that does not always write them. */
  stampTargets(): Code;
  /** Takes a branch. */
  leave(point: number | Value, transfer?: keyof typeof TRANSFERS): Code;
}

export type Action = (run: Run, value: bigint) => bigint | undefined;

const CODE_START = GUEST_BASE + BigInt(GUEST_ORIGIN);

export class Context {
  readonly registers: RegisterCode;

  constructor(
    readonly run: Run,
    readonly statement: Statement,
    readonly site: Site,
  ) {
    this.registers = site.registers;
  }

  /** For code that the instruction runs only sometimes. */
  get uncertain(): Context {
    return new Context(this.run, this.statement, { ...this.site, isCertain: false });
  }

  withOperands(count: number): Context {
    return new Context(this.run, { ...this.statement, operands: this.statement.operands.slice(0, count) }, this.site);
  }

  register(operand: number): number {
    return this.statement.operands[operand].register;
  }

  record(operand: number): RegisterRecord {
    return this.registers.record(this.register(operand));
  }

  constant(operand: number): bigint {
    return this.site.evaluate(this.statement.operands[operand].value);
  }

  number(operand: number): number {
    return Number(this.constant(operand));
  }

  /** The 64 bits of a register or an immediate. */
  value(operand: number): Value {
    const register = this.register(operand);
    if (register < 0) return i64(this.constant(operand));
    return register === GR ? i64(0) : this.registers.record(register).value;
  }

  nat(operand: number): Value {
    const { kind, register } = this.statement.operands[operand];
    return kind === 'r' || kind === '[r]' ? this.registers.nat(register) : FALSE;
  }

  /** Whether any source is a NaT. */
  get sourceNat(): Value {
    let any = FALSE;
    for (let operand = this.statement.targetCount; operand < this.statement.operands.length; operand++) {
      any = any.or(this.nat(operand));
    }
    return any;
  }

  /** Writes a general register. The value is computed before the NaT bit, which must not depend on the target's value. */
  set(operand: number, value: Value, nat: Value = this.sourceNat): Code {
    return [
      this.record(operand).value.set(value),
      this.registers.setNat(this.register(operand), nat, this.site.isCertain),
    ];
  }

  /** Sets the first two operands to a condition and its opposite, or clears both. */
  setPredicates(condition: Value, isVoid: Value): Code {
    const { predicates } = this.registers;
    const [first, second] = [this.mask(0), this.mask(1)];
    const result = select(isVoid, i64(0), select(condition, first, second));
    return predicates.set(predicates.and(first.or(second).not()).or(result));
  }

  mask(operand: number): Value {
    return this.registers.predicateMask(this.register(operand));
  }

  clearPredicates(mask: Value): Code {
    return this.registers.predicates.set(this.registers.predicates.and(mask.not()));
  }

  raisePredicates(mask: Value): Code {
    return this.registers.predicates.set(this.registers.predicates.or(mask));
  }

  /** Runs JavaScript, and gives its result. */
  host(action: Action, value?: Operand): Value {
    return this.site.trace.callHost(bind(action, this.run), this.site.describe, value);
  }

  perform(action: (run: Run, value: bigint) => void, value?: Operand): Code {
    return discard(this.host(withoutResult(action), value));
  }

  faultIf(condition: Value, signal: number, explain: (value: bigint) => string, value?: Operand): Code {
    if (condition.isNothing) return undefined;
    return when(condition, this.site.trace.abort(trapWith(signal, explain), this.site.describe, value));
  }

  /** Faults if the operand is a NaT. */
  consume(operand: number): Code {
    const register = this.register(operand);
    const code = this.faultIf(this.nat(operand), SIGNALS.SIGILL, explainNat(register));
    if (code && this.site.isCertain) this.registers.learnNotNat(register);
    return code;
  }

  access(operand: number, size: number, writing: boolean): Access {
    return this.run.memory.access(this.value(operand), size, writing, this.site.temporary('i64'));
  }

  /** Tells the caches and the core of an access that has been made. */
  accessed(kind: MemoryAccess['kind'], { offset }: Access, bytes: number): Code {
    return this.site.trace.probe?.access({ kind, offset, bytes });
  }

  /** Locates an access, and faults if its address is a NaT or out of bounds. */
  demand(access: Access, operand: number, size: number, writing: boolean): Code {
    const explain = explainAccess(this.run.memory, size, writing);
    return [
      this.consume(operand),
      access.locate,
      this.faultIf(access.isInvalid, SIGNALS.SIGSEGV, explain, this.value(operand)),
    ];
  }

  /** Finds where a branch goes; `jump` can follow code that changes registers. */
  target(operand: number): { check: Code; jump(transfer?: keyof typeof TRANSFERS): Code } {
    const { leave } = this.site;
    const codeBytes = this.run.bundleCount * BUNDLE_BYTES;
    if (this.register(operand) < 0) {
      const offset = Number(this.constant(operand) - CODE_START);
      if (offset >= 0 && offset < codeBytes) {
        const point = Math.floor(offset / BUNDLE_BYTES) * SLOTS_PER_BUNDLE;
        return { check: undefined, jump: (transfer) => leave(point, transfer) };
      }
    }
    const offset = this.site.temporary('i64');
    const point = offset.narrow().divU(BUNDLE_BYTES).mul(SLOTS_PER_BUNDLE);
    const check = [
      offset.set(this.value(operand).sub(CODE_START)),
      this.faultIf(offset.geU(codeBytes), SIGNALS.SIGSEGV, explainJump, this.value(operand)),
    ];
    return { check, jump: (transfer) => leave(point, transfer) };
  }

  jump(operand: number): Code {
    const { check, jump } = this.target(operand);
    return [check, jump()];
  }
}

// These closures last as long as the run, so they are made where they cannot hold on to a trace's trees.

function bind(action: Action, run: Run) {
  return (value: bigint) => action(run, value);
}

function withoutResult(action: (run: Run, value: bigint) => void): Action {
  return (run, value) => {
    action(run, value);
    return undefined;
  };
}

function trapWith(signal: number, explain: (value: bigint) => string) {
  return (value: bigint): never => {
    throw new Trap(signal, explain(value));
  };
}

export const explainNat = (register: number) => () => `${nameOf(register)} holds a NaT, which is consumed here`;
const explainJump = (address: bigint): string => `branch to ${hex(address)}, where there is no code`;
const explainAccess = (memory: GuestMemory, size: number, writing: boolean) => (address: bigint) =>
  memory.describeBadAccess(address, size, writing);
