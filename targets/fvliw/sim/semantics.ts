/** What each instruction does, as WebAssembly. */
import { type Culprit, type HostAction, type Trace, Trap } from '../../../src/sim/trace.js';
import {
  type Code,
  discard,
  FALSE,
  i32,
  type Local,
  type Scope,
  select,
  TRUE,
  type Value,
  when,
} from '../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../src/system/process.js';
import {
  BASE,
  EXCEPTION_PC,
  FLAGS,
  hexWord,
  INSTRUCTION_POINTER,
  RAM_START,
  STACK_POINTER,
  STATUS,
  WORD_BYTES,
} from '../architecture.js';
import { type Instruction, sizeOf } from '../assembly/encoding.js';
import type { Arithmetic, Shift, Transfer } from '../assembly/forms.js';
import { SYSCALL_REGISTERS } from './effects.js';
import { FLAGS_ARE_UNDEFINED, type Run, registerCell } from './state.js';

export interface Temporaries {
  readonly result: Local;
  readonly address: Local;
  readonly wide: Local;
}

export const newTemporaries = (scope: Scope): Temporaries => ({
  result: scope.local('i32'),
  address: scope.local('i32'),
  wide: scope.local('i64'),
});

export interface Site {
  readonly run: Run;
  readonly trace: Trace;
  readonly temporaries: Temporaries;
  readonly point: number;
  readonly describe: () => Culprit;
  /** Lost where it jumps. */
  readonly bubbles: number;
  /** Whether an earlier instruction of its group used an ALU. */
  readonly sharesAlu: boolean;
}

const TOP_BYTE = 0xff << 24;
const ALL_FLAGS = Object.values(FLAGS).reduce((mask, bit) => mask | (1 << bit), 0);

const overflowOf = (left: Value, right: Value, difference: Value): Value =>
  left.xor(right).and(left.xor(difference)).shrU(31);

export class Semantics {
  constructor(
    private readonly site: Site,
    private readonly instruction: Instruction,
  ) {}

  private read(register: number | undefined): Value {
    if (register === undefined) return i32(this.instruction.immediate ?? 0);
    return register === INSTRUCTION_POINTER ? i32(RAM_START + this.site.point) : registerCell(register);
  }

  private write(register: number, value: Value): Code {
    return [registerCell(register).set(value), register === STATUS ? FLAGS_ARE_UNDEFINED.set(0) : undefined];
  }

  private host(action: HostAction, value?: Value): Value {
    return this.site.trace.callHost(action, this.site.describe, value);
  }

  fault(signal: number, explain: (value: bigint) => string, value?: Value): Code {
    const action = (given: bigint): never => {
      throw new Trap(signal, explain(given));
    };
    return this.site.trace.abort(action, this.site.describe, value);
  }

  checkFlags(): Code {
    const explain = (): string => 'the flags are undefined: the last group to set them used more than one ALU';
    return when(FLAGS_ARE_UNDEFINED, this.fault(SIGNALS.SIGILL, explain));
  }

  /** Must run before the destination is written, because `overflow` and `carry` read the sources. */
  private setFlags(overflow: Value = FALSE, carry: Value = FALSE): Code {
    const { run, sharesAlu, temporaries } = this.site;
    if (!run.keepsFlags) return undefined;
    const { result } = temporaries;
    const ofResult = result.isZero().shl(FLAGS.zero).or(result.shrU(31).shl(FLAGS.negative));
    const flags = ofResult.or(overflow.shl(FLAGS.overflow)).or(carry.shl(FLAGS.carry));
    const status = registerCell(STATUS);
    return [status.set(status.and(~ALL_FLAGS).or(flags)), FLAGS_ARE_UNDEFINED.set(Number(sharesAlu))];
  }

  private arithmetic(operator: Arithmetic, dest: number, a: Value, b: Value): Code {
    const { result, wide } = this.site.temporaries;
    const give = (value: Value, overflow?: Value): Code => [
      result.set(value),
      this.setFlags(overflow),
      this.write(dest, result),
    ];
    const giveWide = (value: Value): Code => [wide.set(value), give(wide.narrow(), result.signExtended().ne(wide))];
    switch (operator) {
      case 'add':
        return give(a.add(b), overflowOf(result, a, b));
      case 'sub':
        return give(b.sub(a), overflowOf(b, a, result));
      case 'mul':
        return [giveWide(a.signExtended().mul(b.signExtended())), this.write(dest + 1, wide.shrU(32).narrow())];
      case 'div':
        return [
          when(
            b.isZero(),
            this.fault(SIGNALS.SIGFPE, () => 'division by zero'),
          ),
          giveWide(a.signExtended().divS(b.signExtended())),
        ];
      case 'nand':
        return give(a.and(b).not());
      default:
        return give(a[operator](b));
    }
  }

  private shift(operator: Shift, dest: number): Code {
    const { result } = this.site.temporaries;
    const value = this.read(dest);
    const isLeft = operator === 'shl' || operator === 'rol';
    const [moved, lost] = isLeft ? [value.shl(1), value.shrU(31)] : [value.shrU(1), value.and(1)];
    const shifted = operator.startsWith('ro') ? moved.or(lost.shl(isLeft ? 0 : 31)) : moved;
    return [result.set(shifted), this.setFlags(FALSE, lost), this.write(dest, result)];
  }

  private accessed(kind: 'integers' | 'stores', offset: Value): Code {
    return this.site.trace.probe?.access({ kind, offset, bytes: WORD_BYTES });
  }

  /** Leaves the word in `result`. */
  private load(address: Value): Code {
    const { run, temporaries } = this.site;
    const { result, wide } = temporaries;
    const { locate, isInvalid, cell, offset } = run.memory.access(address.wide().shl(2), WORD_BYTES, false, wide);
    const fromDevice = this.host((word) => BigInt(run.devices.read(Number(word))), address);
    const fromMemory = [result.set(cell(WORD_BYTES).narrow()), this.accessed('integers', offset)];
    return [locate, when(isInvalid, result.set(fromDevice.narrow()), fromMemory)];
  }

  private store(address: Value, value: Value): Code {
    const { run, temporaries } = this.site;
    const { locate, isInvalid, cell, offset } = run.memory.access(
      address.wide().shl(2),
      WORD_BYTES,
      true,
      temporaries.wide,
    );
    const toDevice = (both: bigint): undefined =>
      void run.devices.write(Number(BigInt.asUintN(32, both)), Number(both >> 32n), run.engine.cycles() - 1);
    const elsewhere = discard(this.host(toDevice, value.wide().shl(32).or(address)));
    return [locate, when(isInvalid, elsewhere, [cell(WORD_BYTES).set(value), this.accessed('stores', offset)])];
  }

  /** A byte is the top one, of the word and of the register alike. */
  private access(kind: 'load' | 'store', isByte: boolean): Code {
    const { result } = this.site.temporaries;
    const { dest = 0, a, b } = this.instruction.registers;
    const address = a === undefined ? this.read(BASE).add(this.read(a)) : this.read(a);
    if (kind === 'load') return [this.load(address), this.write(dest, isByte ? result.and(TOP_BYTE) : result)];
    if (!isByte) return this.store(address, this.read(b));
    return [this.load(address), this.store(address, result.and(~TOP_BYTE).or(this.read(b).and(TOP_BYTE)))];
  }

  private isTaken({ condition, onFlags }: Transfer): Value {
    if (!condition) return TRUE;
    const [a, b] = [this.read(this.instruction.registers.a), this.read(this.instruction.registers.b)];
    if (!onFlags) return condition === 'le' ? a.leS(b) : a[condition](b);
    const flag = (bit: number): Value => registerCell(STATUS).bits(bit, 1);
    if (condition === 'le') return select(flag(FLAGS.zero), TRUE, flag(FLAGS.negative).xor(flag(FLAGS.overflow)));
    return condition === 'eq' ? flag(FLAGS.zero) : flag(FLAGS.zero).isZero();
  }

  /** Goes on at the word in `address`, or at a point that is already known. */
  private leave(transfer: 'jump' | 'call' | 'return', point?: number): Code {
    const { run, trace, bubbles, temporaries } = this.site;
    const { pointCount } = run.code;
    if (point !== undefined && point >= 0 && point < pointCount) return trace.leave(point, bubbles, transfer);
    const target = temporaries.address.sub(RAM_START);
    const explain = (word: bigint): string => `jump to word 0x${hexWord(Number(word))}, which is outside the code`;
    return [
      point === undefined ? undefined : temporaries.address.set(RAM_START + point),
      when(target.geU(pointCount), this.fault(SIGNALS.SIGSEGV, explain, temporaries.address)),
      trace.leave(target, bubbles, transfer),
    ];
  }

  /** The stack grows downwards, and its pointer names the word that was pushed last. */
  private transfer(action: Transfer): Code {
    const { point, temporaries } = this.site;
    const { registers, immediate } = this.instruction;
    const known = action.isRelative && immediate !== undefined ? point + immediate : undefined;
    const origin = this.read(action.isRelative ? INSTRUCTION_POINTER : BASE);
    const stack = registerCell(STACK_POINTER);
    const push = (): Code => [stack.increase(-1), this.store(stack, i32(RAM_START + point + sizeOf(this.instruction)))];
    return when(this.isTaken(action), [
      known === undefined ? temporaries.address.set(origin.add(this.read(registers.target))) : undefined,
      action.kind === 'call' ? push() : undefined,
      this.leave(action.kind, known),
    ]);
  }

  /** The simulator stands in for the handler, which returns to the next instruction. */
  private systemCall(): Code {
    const { workspace, engine } = this.site.run;
    const serve = (): bigint => {
      const [number, ...args] = SYSCALL_REGISTERS.map((register) =>
        BigInt(workspace.view.getUint32(registerCell(register).offset, true)),
      );
      return BigInt.asIntN(32, engine.syscall(Number(number), args));
    };
    return [
      this.write(EXCEPTION_PC, this.read(INSTRUCTION_POINTER)),
      this.write(SYSCALL_REGISTERS[0], this.host(serve).narrow()),
    ];
  }

  code(): Code {
    const { result, address } = this.site.temporaries;
    const { action } = this.instruction.form;
    const { dest = 0, a, b } = this.instruction.registers;
    switch (action.kind) {
      case 'arithmetic':
        return this.arithmetic(action.operator, dest, this.read(a), this.read(b));
      case 'shift':
        return this.shift(action.operator, dest);
      case 'seti':
        return this.write(dest, this.read(undefined));
      case 'cmp':
        return [
          result.set(this.read(a).sub(this.read(b))),
          this.setFlags(overflowOf(this.read(a), this.read(b), result)),
        ];
      case 'load':
      case 'store':
        return this.access(action.kind, action.isByte);
      case 'jump':
      case 'call':
        return this.transfer(action);
      case 'ret': {
        const stack = registerCell(STACK_POINTER);
        return [this.load(stack), address.set(result), stack.increase(1), this.leave('return')];
      }
      case 'syscall':
        return this.systemCall();
      case 'cprs':
        return this.fault(
          SIGNALS.SIGILL,
          () => 'there is no coprocessor; the compiler uses this instruction as a trap',
        );
    }
  }
}
