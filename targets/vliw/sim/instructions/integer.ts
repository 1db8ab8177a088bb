/** Integer arithmetic, comparisons and the logic of predicates. */
import { type Code, call, constant, routine, select, Value } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import type { ClassName } from '../../operation-classes.js';
import type { Context, VliwForm } from '../context.js';
import { isRegister, type Traits } from '../instruction.js';

const SIGNED_OPCODES = { quotient: { i32: 0x6d, i64: 0x7f }, remainder: { i32: 0x6f, i64: 0x81 } } as const;
const LOW_HALF = 0xffff_ffffn;

export function form(
  mnemonic: string,
  shape: string,
  className: ClassName | undefined,
  execute: VliwForm['execute'],
  traits?: Traits,
): VliwForm {
  return { mnemonic, shape, className, execute, ...traits };
}

/** The form for whole registers, and `.w` for their low 32 bits. `isWord` also holds on a 32-bit machine. */
export function withWordForm(
  mnemonic: string,
  shape: string,
  className: ClassName,
  execute: (x: Context, isWord: boolean) => Code,
): VliwForm[] {
  return [
    form(mnemonic, shape, className, (x) => execute(x, x.run.wordBits === 32)),
    form(`${mnemonic}.w`, shape, className, (x) => execute(x, true)),
  ];
}

/** `compute` sees `i32`s or `i64`s. */
function arithmetic(
  mnemonic: string,
  shape: string,
  className: ClassName,
  compute: (a: Value, b: Value) => Value,
  check?: (x: Context, b: Value) => Code,
): VliwForm[] {
  return withWordForm(mnemonic, shape, className, (x, isWord) => {
    const [a, b] = x.instruction.operands
      .slice(1)
      .map((_, index) => (isWord ? x.source(index + 1).narrow() : x.source(index + 1)));
    return [check?.(x, b), x.result(isWord ? compute(a, b).signExtended() : compute(a, b))];
  });
}

function division(mnemonic: string, className: ClassName, compute: (a: Value, b: Value) => Value): VliwForm[] {
  return arithmetic(mnemonic, 'r=rr', className, compute, (x, b) => [
    x.consume(),
    x.faultIf(b.isZero(), SIGNALS.SIGFPE, () => 'integer division by zero'),
  ]);
}

/** WebAssembly traps on the least integer over -1, so that divisor is kept away from it. */
function signed(part: keyof typeof SIGNED_OPCODES, a: Value, b: Value): Value {
  const opcode = SIGNED_OPCODES[part][a.type === 'i32' ? 'i32' : 'i64'];
  return new Value(a.type, opcode, a, select(b.eq(-1), constant(a.type, 1), b));
}

const UPPER_PRODUCT = routine(['i64', 'i64'], 'i64', (scope, a, b) => {
  const [first, second] = scope.several('i64', 2);
  const [aLow, aHigh, bLow, bHigh] = [a.and(LOW_HALF), a.shrU(32), b.and(LOW_HALF), b.shrU(32)];
  return [
    first.set(aHigh.mul(bLow).add(aLow.mul(bLow).shrU(32))),
    second.set(aLow.mul(bHigh).add(first.and(LOW_HALF))),
    aHigh.mul(bHigh).add(first.shrU(32)).add(second.shrU(32)),
  ];
});

function upperUnsigned(a: Value, b: Value): Value {
  return a.type === 'i32' ? a.wide().mul(b.wide()).shrU(32).narrow() : call(UPPER_PRODUCT, a, b);
}

function upperSigned(a: Value, b: Value): Value {
  const top = a.type === 'i32' ? 31 : 63;
  return upperUnsigned(a, b).sub(a.shrS(top).and(b)).sub(b.shrS(top).and(a));
}

function swapBytes(a: Value): Value {
  const bytes = a.type === 'i32' ? 4 : 8;
  const moved = Array.from({ length: bytes }, (_, byte) => a.bits(8 * byte, 8).shl(8 * (bytes - 1 - byte)));
  return moved.reduce((all, one) => all.or(one));
}

function whole(
  mnemonic: string,
  shape: string,
  className: ClassName,
  compute: (a: Value, x: Context) => Value,
  traits?: Traits,
): VliwForm {
  return form(mnemonic, shape, className, (x) => x.result(compute(x.source(1), x)), traits);
}

/** Only the chosen source passes on a deferred fault. */
export function choose(x: Context): Code {
  const condition = x.source(1).narrow();
  const [first, second] = x.instruction.operands
    .slice(2)
    .map((operand) => x.deferred(isRegister(operand) ? [operand] : []));
  return x.result(select(condition, x.source(2), x.source(3)), select(condition, first, second));
}

/** With `.unc`, a false guard clears both predicates. */
export function test(
  mnemonic: string,
  sources: string,
  className: ClassName,
  holds: (x: Context) => Value,
): VliwForm[] {
  const execute = (x: Context): Code => x.decide(holds(x));
  return [
    form(mnemonic, `pp=${sources}`, className, execute),
    form(`${mnemonic}.unc`, `pp=${sources}`, className, execute, { clears: true }),
  ];
}

const RELATIONS = [
  ['seq', 'seq', 'eq'],
  ['sne', 'sne', 'ne'],
  ['slt', 'slt', 'ltS'],
  ['sle', 'sle', 'leS'],
  ['sgt', 'sgt', 'gtS'],
  ['sge', 'sge', 'geS'],
  ['sltu', 'slt', 'ltU'],
  ['sleu', 'sle', 'leU'],
  ['sgtu', 'sgt', 'gtU'],
  ['sgeu', 'sge', 'geU'],
] as const;

export function integerForms(): VliwForm[] {
  return [
    ...arithmetic('add', 'r=rs', 'add', (a, b) => a.add(b)),
    ...arithmetic('sub', 'r=rs', 'sub', (a, b) => a.sub(b)),
    ...arithmetic('shl', 'r=rs', 'shl', (a, b) => a.shl(b)),
    ...arithmetic('shr', 'r=rs', 'shr', (a, b) => a.shrU(b)),
    ...arithmetic('ssr', 'r=rs', 'ssr', (a, b) => a.shrS(b)),
    ...arithmetic('mul', 'r=rr', 'mul', (a, b) => a.mul(b)),
    ...arithmetic('mulh', 'r=rr', 'mul_high', upperSigned),
    ...arithmetic('mulhu', 'r=rr', 'mul_high', upperUnsigned),
    ...division('div', 'div', (a, b) => select(b.eq(-1), constant(a.type, 0).sub(a), signed('quotient', a, b))),
    ...division('divu', 'div', (a, b) => a.divU(b)),
    ...division('mod', 'mod', (a, b) => signed('remainder', a, b)),
    ...division('modu', 'mod', (a, b) => a.remU(b)),
    ...arithmetic('popcnt', 'r=r', 'bit_count', (a) => a.countOnes()),
    ...arithmetic('clz', 'r=r', 'bit_count', (a) => a.leadingZeros()),
    ...arithmetic('ctz', 'r=r', 'bit_count', (a) => a.trailingZeros()),
    ...arithmetic('bswap', 'r=r', 'bit_count', swapBytes),
    ...(['and', 'or', 'xor'] as const).map((name) => whole(name, 'r=rs', name, (a, x) => a[name](x.source(2)))),
    whole('mov', 'r=r', 'move', (a) => a),
    whole('lda', 'r=a', 'lda', (a) => a),
    whole('sxt1', 'r=r', 'extend', (a) => a.signedBits(0, 8)),
    whole('sxt2', 'r=r', 'extend', (a) => a.signedBits(0, 16)),
    whole('zxt2', 'r=r', 'extend', (a) => a.bits(0, 16)),
    whole('zxt4', 'r=r', 'extend', (a) => a.bits(0, 32), { isLong: true }),
    form('sel', 'r=pss', 'select', choose),
    ...RELATIONS.flatMap(([name, className, relation]) =>
      test(name, 'rs', className, (x) => x.source(2)[relation](x.source(3))),
    ),
    ...test('pand', 'pp', 'predicate', (x) => x.source(2).and(x.source(3)).narrow()),
    ...test('pxor', 'pp', 'predicate', (x) => x.source(2).xor(x.source(3)).narrow()),
  ];
}
