/** Nops, `break`, the register stack's instructions, and moves of branch, predicate and application registers. */
import { hex } from '../../../../src/sim/guest-memory.js';
import { TICKS_PER_CYCLE } from '../../../../src/sim/state.js';
import { Trap } from '../../../../src/sim/trace.js';
import { type Code, FALSE, i64, TRUE, type Value, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import { FIRST_RAMP_UP, LAST_RAMP_UP } from '../../ramp-up.js';
import type { Context, Run } from '../context.js';
import { isReservedStatus } from '../float/environment.js';
import { type Form, rows, type Semantics, type Traits } from '../form.js';
import { numberOf, type Operand } from '../instruction.js';
import { spillPenalty } from '../penalties.js';
import { APPLICATION, AR, FIRST_STACKED, GR, nameOf } from '../registers.js';
import { ALAT_VALID } from '../state/alat.js';
import { FRAME, FRAME_BASE, FRAME_BASE_LIMIT, FRAME_FIELDS, RECORD_SHIFT, ROTATIONS } from '../state/layout.js';

const SYSTEM_CALL = 0x100000;
const SYSTEM_CALL_ARGUMENTS = 6;
const TRAP_SIGNAL = 5;

/** The meanings that Linux gives to break numbers. */
const BREAKS: ReadonlyMap<number, readonly [number, string]> = new Map([
  [0, [SIGNALS.SIGILL, 'the program executed a trap']],
  [1, [SIGNALS.SIGFPE, 'integer division by zero']],
  [2, [SIGNALS.SIGFPE, 'integer overflow']],
  [3, [SIGNALS.SIGFPE, 'a range check failed']],
  [4, [SIGNALS.SIGSEGV, 'null pointer dereference']],
]);

function systemCall({ processor, engine }: Run): void {
  const { size, locals } = processor.frame;
  const args = Array.from({ length: SYSTEM_CALL_ARGUMENTS }, (_, index) =>
    locals + index < size ? processor.get(FIRST_STACKED + locals + index) : 0n,
  );
  const result = engine.syscall(Number(processor.get(GR + 15)), args);
  const hasFailed = result < 0n && result > -4096n;
  processor.set(GR + 8, hasFailed ? -result : result);
  processor.set(GR + 10, hasFailed ? -1n : 0n);
  processor.setWord(ALAT_VALID, 0);
}

const breakWith: Semantics = (x) => {
  const number = x.number(0);
  if (number === SYSTEM_CALL) return x.perform(systemCall);
  const [signal, message] = BREAKS.get(number) ?? [number < 0x40000 ? SIGNALS.SIGILL : TRAP_SIGNAL, `break ${number}`];
  return x.faultIf(TRUE, signal, () => message);
};

function fillers(): Form[] {
  const units = { '': 'MIFB', '.m': 'M', '.i': 'I', '.f': 'F', '.b': 'B', '.x': 'L' };
  return Object.entries(units).flatMap(([suffix, slots]) => {
    const row = rows(slots === 'L' ? 'u62' : 'u21', slots, 'nop');
    const marked = [...slots].filter((letter) => 'MI'.includes(letter)).join('');
    const rampUp = rows(`${FIRST_RAMP_UP}..${LAST_RAMP_UP}`, marked, 'alu', { rampsUp: true });
    return [
      ...(marked ? [rampUp(`nop${suffix}`, () => undefined)] : []),
      row(`nop${suffix}`, undefined),
      row(`hint${suffix}`, undefined),
      row(`break${suffix}`, breakWith, { isBarrier: true, isSerial: true }),
    ];
  });
}

function checkFrame([, source, ...sizes]: readonly Operand[]): string | undefined {
  const [inputs, locals, outputs, rotating] = sizes.map(numberOf);
  if (source.register !== APPLICATION.pfs) return 'alloc reads ar.pfs';
  if (rotating % 8 !== 0) return 'the number of rotating registers must be a multiple of 8';
  return rotating > inputs + locals + outputs ? 'more registers rotate than the frame has' : undefined;
}

const makeRoom = (x: Context): Code =>
  when(
    x.registers.frameBase.gtU(FRAME_BASE_LIMIT),
    x.perform(({ registerStack }) => registerStack.makeRoom()),
  );

const allocate: Semantics = (x) => {
  const [inputs, locals, outputs, rotating] = [2, 3, 4, 5].map((operand) => x.number(operand));
  const size = inputs + locals + outputs;
  const resizesRotated = FRAME.shrU(FRAME_FIELDS.rotating)
    .ne(rotating / 8)
    .and(ROTATIONS.ne(0));
  x.registers.setFrame({ size, rotating });
  x.site.trace.canRepeat = false;
  return [
    x.faultIf(resizesRotated, SIGNALS.SIGILL, () => 'the rotating region changes size while registers are rotated'),
    FRAME.set(size | ((inputs + locals) << FRAME_FIELDS.locals) | ((rotating / 8) << FRAME_FIELDS.rotating)),
    makeRoom(x),
    spillPenalty(x.site.trace.probe, size),
    x.set(0, x.value(1), FALSE),
  ];
};

const cover: Semantics = (x) => {
  x.registers.setFrame({ size: 0, rotating: 0 });
  x.site.trace.canRepeat = false;
  const covered = FRAME.bits(FRAME_FIELDS.size, 7).shl(RECORD_SHIFT);
  return [FRAME_BASE.increase(covered), FRAME.set(0), ROTATIONS.set(0), x.registers.loadFrame(), makeRoom(x)];
};

function registerStack(): Form[] {
  const first: Traits = { isFirstInGroup: true, refusesGuard: true };
  return [
    rows('r=ari,u7,u7,u7,u7', 'M', 'alloc', first)('alloc', allocate, { check: checkFrame }),
    rows('', 'M', 'system', first)('flushrs', (x) => x.perform((run) => run.registerStack.flush())),
    rows('', 'M', 'system', first)('loadrs', (x) => x.perform((run) => run.registerStack.load())),
    rows('', 'B', 'branch', { isBarrier: true, refusesGuard: true })('cover', cover),
  ];
}

function readStackRegister({ registerStack }: Run, register: bigint): bigint {
  if (Number(register) === APPLICATION.bsp) return registerStack.framePointer;
  registerStack.requireLazyMode();
  return Number(register) === APPLICATION.rnat ? registerStack.natCollection : registerStack.storePointer;
}

function readApplication(x: Context): Value {
  const register = x.register(1);
  if (register === APPLICATION.itc) return x.site.trace.scoreboard.now.divU(TICKS_PER_CYCLE);
  return register >= APPLICATION.bsp && register <= APPLICATION.rnat ? x.host(readStackRegister, register) : x.value(1);
}

function writeRnat({ registerStack }: Run, value: bigint): void {
  registerStack.requireLazyMode();
  registerStack.natCollection = BigInt.asUintN(63, value);
}

function writeStorePointer({ registerStack }: Run, value: bigint): void {
  registerStack.requireLazyMode();
  registerStack.switchStore(value);
}

export function writeStatus({ processor }: Run, value: bigint): void {
  if (isReservedStatus(value)) throw new Trap(SIGNALS.SIGILL, `${hex(value)} sets reserved bits of ar.fpsr`);
  processor.set(APPLICATION.fpsr, value);
}

const RESERVED_BITS = { [APPLICATION.pfs]: 0x3c0f_ffc0_0000_0000n, [APPLICATION.rsc]: ~0x3fff_001fn };
const RSC_USER_LEVEL = 0xc;

function writeApplication(x: Context): Code {
  const [register, value] = [x.register(0), x.value(1)];
  const explain = (bits: bigint): string => `${hex(bits)} sets reserved bits of ${nameOf(register)}`;
  switch (register) {
    case APPLICATION.rnat:
      return x.perform(writeRnat, value);
    case APPLICATION.bspstore:
      return [x.perform(writeStorePointer, value), x.registers.loadFrame()];
    case APPLICATION.fpsr:
      return x.perform(writeStatus, value);
    case APPLICATION.pfs:
    case APPLICATION.rsc:
      return [
        x.faultIf(value.and(RESERVED_BITS[register]).ne(0), SIGNALS.SIGILL, explain, value),
        x.record(0).value.set(register === APPLICATION.rsc ? value.or(RSC_USER_LEVEL) : value),
      ];
    default:
      return x.record(0).value.set(register === APPLICATION.ec ? value.bits(0, 6) : value);
  }
}

function applicationMoves(): Form[] {
  const writable: Traits = {
    check: ([{ register }]) =>
      register < AR + 8 || register === APPLICATION.bsp || register === APPLICATION.itc
        ? `a program cannot write ${nameOf(register)}`
        : undefined,
  };
  const sides = [
    ['i', 'I', 'special'],
    ['m', 'M', 'system'],
  ];
  return sides.flatMap(([letter, slot, kind]) =>
    ['mov', `mov.${letter}`].flatMap((name) => [
      rows(`r=ar${letter}`, slot, `from_${kind}`)(name, (x) => x.set(0, readApplication(x), FALSE)),
      ...['r', 's8'].map((source) =>
        rows(`ar${letter}=${source}`, slot, `to_${kind}`, writable)(name, (x) => [x.consume(1), writeApplication(x)]),
      ),
    ]),
  );
}

const ROTATING_MASK = ~0xffffn;

/** Bit 16 of the written mask stands for all the rotating predicates. */
function predicateMask([, , mask]: readonly Operand[]): bigint {
  return BigInt.asIntN(17, typeof mask.value === 'bigint' ? mask.value : 0n) & ~1n;
}

function mergePredicates(x: Context, value: Value, mask: bigint): Code {
  const { predicates } = x.registers;
  return predicates.set(predicates.and(~mask).or(value.and(mask)));
}

function specialMoves(): Form[] {
  const from = (pattern: string) => rows(pattern, 'I', 'from_special');
  const to = (pattern: string) => rows(pattern, 'I', 'to_special');
  const toBranch: Semantics = (x) => [x.consume(1), x.record(0).value.set(x.value(1))];
  return [
    from('r=b')('mov', (x) => x.set(0, x.value(1), FALSE)),
    from('r=ip')('mov', (x) => x.set(0, i64(x.site.address), FALSE)),
    from('r=pr')('mov', (x) => x.set(0, x.registers.predicates, FALSE), { readsPredicates: true }),
    to('b=r')('mov', toBranch),
    to('b=r,address')('mov', toBranch),
    to('pr=r,constant')(
      'mov',
      (x) => [x.consume(1), mergePredicates(x, x.value(1), predicateMask(x.statement.operands))],
      {
        writesPredicates: predicateMask,
      },
    ),
    to('pr.rot=constant')('mov', (x) => mergePredicates(x, i64(BigInt.asIntN(44, x.constant(1))), ROTATING_MASK), {
      writesPredicates: () => ROTATING_MASK,
      check: ([, bits]) =>
        numberOf(bits) < -(2 ** 43) || numberOf(bits) >= 2 ** 44 ? 'the immediate has 44 bits' : undefined,
    }),
  ];
}

export const systemForms = (): Form[] => [...fillers(), ...registerStack(), ...applicationMoves(), ...specialMoves()];
