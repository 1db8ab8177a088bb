import fc from 'fast-check';
import { expect, test } from 'vitest';
import { floatConstant, intConstant } from '../../src/lcode/builder.js';
import { printModule } from '../../src/lcode/printer.js';
import { fold, valueOfFloat } from '../../src/opt/fold.js';
import { fromNumber, toNumber } from '../../src/support/exact-float.js';
import { SYSCALLS } from '../../src/system/process.js';
import { contextFor, parse, passNamed, run, runPass } from './harness.js';
import { integers } from './random-programs.js';

const seeded = (numRuns: number) => ({ seed: 1, numRuns });

/** Computes `(x & mask) OPCODE constant` for each x, after one pass. */
function compute(pass: string, opcode: string, constant: bigint, mask: bigint, inputs: bigint[], variant) {
  const { bits, pointer, predication } = variant;
  const module = parse(`lcode 1 [pointer=${pointer}]
    data @out [size=8]
    func @f(%x:i${bits}) {
    entry:
      %x = and %x, ${mask}
      %x = ${opcode} %x, ${constant}
      store @out, %x
      %written:${pointer} = syscall ${SYSCALLS.write}, 1, @out, 8, 0
      ret
    }
    func @main() -> i32 {
    entry:
      ${inputs.map((x) => `call @f, ${x}`).join('\n')}
      ret 0
    }`);
  for (const name of ['ssa', pass]) runPass(passNamed(name), module, contextFor(module, { predication }));
  const { output } = run(module);
  return {
    text: printModule(module),
    results: inputs.map((_, index) => BigInt.asIntN(bits, output.readBigInt64LE(8 * index))),
  };
}

const variants = fc.record({
  bits: fc.constantFrom(32, 64),
  pointer: fc.constantFrom('i64', 'i32'),
  predication: fc.boolean(),
});
const masks = fc.constantFrom(-1n, -1n, 0x7fff_ffff_ffff_ffffn, 0x7fff_ffffn, 0xffffn, 0xffn);

test('division by a constant equals the division of big integers', () => {
  const opcodes = fc.constantFrom('divs', 'divu', 'rems', 'remu');
  const property = fc.property(
    opcodes,
    integers,
    masks,
    fc.array(integers),
    variants,
    (opcode, divisor, anyMask, others, variant) => {
      const signed = (value: bigint) => BigInt.asIntN(variant.bits, value);
      const read = (value: bigint) => (opcode.endsWith('s') ? signed(value) : BigInt.asUintN(variant.bits, value));
      const [d, mask] = [read(divisor), signed(anyMask)];
      fc.pre(d !== 0n && d !== -1n);
      // A multiplier that is slightly wrong fails first beside the largest multiples of the divisor.
      const extremes = [read(mask), (1n << BigInt(variant.bits - 1)) - 1n, 1n << BigInt(variant.bits - 1), 0n].map(
        read,
      );
      const inputs = [...extremes, ...extremes.map((x) => x - (x % d))]
        .flatMap((x) => [x - 1n, x, x + 1n])
        .concat(others)
        .map(signed);
      const { text, results } = compute('divide-by-constant', opcode, signed(d), mask, inputs, variant);
      expect(text).not.toContain(opcode);
      expect(results).toEqual(
        inputs.map((x) => signed(opcode.startsWith('div') ? read(x & mask) / d : read(x & mask) % d)),
      );
    },
  );
  fc.assert(property, seeded(600));
});

test('multiplication by a constant equals the product of big integers', () => {
  const factors = fc.oneof(integers, fc.bigInt(-70_000n, 70_000n));
  const property = fc.property(factors, fc.array(integers, { minLength: 1 }), variants, (factor, values, variant) => {
    const signed = (value: bigint) => BigInt.asIntN(variant.bits, value);
    const { text, results } = compute(
      'multiply-by-constant',
      'mul',
      signed(factor),
      -1n,
      [1n, ...values.map(signed)],
      variant,
    );
    expect(results).toEqual([1n, ...values].map((x) => signed(x * factor)));
    if (factor > -70_000n && factor < 70_000n) expect(text).not.toContain('mul');
  });
  fc.assert(property, seeded(300));
});

test("folding of 32-bit integers equals JavaScript's", () => {
  const reference = {
    add: (a, b) => (a + b) | 0,
    sub: (a, b) => (a - b) | 0,
    mul: Math.imul,
    divs: (a, b) => (b === 0 || a / b === 2 ** 31 ? undefined : (a / b) | 0),
    remu: (a, b) => (b === 0 ? undefined : ((a >>> 0) % (b >>> 0)) | 0),
    shl: (a, b) => (b >>> 0 < 32 ? a << b : undefined),
    shrs: (a, b) => (b >>> 0 < 32 ? a >> b : undefined),
    shru: (a, b) => (b >>> 0 < 32 ? (a >>> b) | 0 : undefined),
    sext8: (a) => (a << 24) >> 24,
    clz: (a) => (a === 0 ? undefined : Math.clz32(a)),
    bswap: (a) => Buffer.from(Int32Array.of(a).buffer).readInt32BE(),
    ltu: (a, b) => Number(a >>> 0 < b >>> 0),
  };
  const operands = integers.map((value) => intConstant('i32', value));
  const property = fc.property(operands, operands, (a, b) => {
    for (const [opcode, expected] of Object.entries(reference)) {
      const folded = fold(opcode, opcode === 'ltu' ? 'pred' : 'i32', [a, b]);
      expect(folded && Number(folded.value), opcode).toBe(expected(Number(a.value), Number(b.value)));
    }
  });
  fc.assert(property, seeded(1000));
});

test("folding of doubles equals JavaScript's", () => {
  const property = fc.property(fc.double(), fc.double(), (x, y) => {
    const sources = [x, y].map((value) => floatConstant('f64', fromNumber(value)));
    for (const [opcode, expected] of Object.entries({ fadd: x + y, fsub: x - y, fmul: x * y, fdiv: x / y })) {
      expect(toNumber(valueOfFloat(fold(opcode, 'f64', sources))), opcode).toBe(expected);
    }
    for (const [opcode, expected] of Object.entries({ feq: x === y, fne: x !== y, flt: x < y, fle: x <= y })) {
      expect(fold(opcode, 'pred', sources).value, opcode).toBe(BigInt(expected));
    }
    expect(toNumber(valueOfFloat(fold('fconvert', 'f32', [sources[0]])))).toBe(Math.fround(x));
  });
  fc.assert(property, seeded(1000));
});
