import fc from 'fast-check';
import { expect, test } from 'vitest';
import { intConstant, isFloatType, newOp, newReg, TYPE_BYTES } from '../../src/lcode/builder.js';
import { FLOAT_TYPES, hostArithmetic, showFloat } from '../support/host-arithmetic.js';
import { moduleOf, run } from './run.js';

/** Runs each `[opcode, result type, ...constants]`, and gives the results' bits. */
function evaluate(operations): bigint[] {
  const size = 16 * operations.length;
  const module = moduleOf(`data @out [size=${size}, align=16]
    func @main() {
    b0:
      %0:i64 = syscall 1027:i64, 1:i64, @out, ${size}:i64, 0:i64
      ret
    }`);
  const [main] = module.functions;
  const out = main.blocks[0].ops[0].srcs[2];
  const ops = operations.flatMap(([opcode, type, ...srcs], index) => {
    const result = newReg(main, type);
    const stored = newReg(main, type === 'pred' ? 'i32' : type);
    const flag = [result, intConstant('i32', 1), intConstant('i32', 0)];
    return [
      newOp(opcode, [result], srcs),
      type === 'pred' ? newOp('select', [stored], flag) : newOp('mov', [stored], [result]),
      newOp('store', [], [{ ...out, offset: BigInt(16 * index) }, stored], {
        memory: { size: TYPE_BYTES[stored.type] },
      }),
    ];
  });
  main.blocks[0].ops = [...ops, ...main.blocks[0].ops];
  const { output } = run([module]);
  return operations.map((_, i) => output.readBigUInt64LE(16 * i) | (output.readBigUInt64LE(16 * i + 8) << 64n));
}

/** Each opcode's definition, on unbounded integers. */
function integerCases(type, x: bigint, y: bigint) {
  const width = type === 'i32' ? 32 : 64;
  const [a, b] = [x, y].map((value) => BigInt.asIntN(width, value));
  const [u, v] = [x, y].map((value) => BigInt.asUintN(width, value));
  const binary = u.toString(2).padStart(width, '0');
  const count = v % BigInt(width);
  const rows = (results, result, ...sources) =>
    Object.entries(results).map(([opcode, value]) => ({
      operation: [opcode, result, ...sources.map((source) => intConstant(type, source))],
      expected: BigInt.asUintN(result === 'i32' ? 32 : 64, BigInt(value)),
    }));
  const swapped = `0b${binary.match(/.{8}/g).reverse().join('')}`;
  return [
    ...rows({ add: a + b, sub: a - b, mul: a * b, and: a & b, or: a | b, xor: a ^ b }, type, a, b),
    ...rows({ mulhs: (a * b) >> BigInt(width), mulhu: (u * v) >> BigInt(width) }, type, a, b),
    ...rows(b === 0n ? {} : { divs: a / b, rems: a % b, divu: u / v, remu: u % v }, type, a, b),
    ...rows({ shl: a << count, shrs: a >> count, shru: u >> count }, type, a, count),
    ...rows({ eq: a === b, ne: a !== b, lt: a < b, le: a <= b, ltu: u < v, leu: u <= v }, 'pred', a, b),
    ...rows({ sext8: BigInt.asIntN(8, a), sext16: BigInt.asIntN(16, a), bswap: swapped }, type, a),
    ...rows({ popcount: binary.replaceAll('0', '').length }, type, a),
    ...rows(a === 0n ? {} : { clz: binary.indexOf('1'), ctz: width - 1 - binary.lastIndexOf('1') }, type, a),
    ...(type === 'i32' ? rows({ sext: a, zext: u }, 'i64', a) : rows({ trunc: a }, 'i32', a)),
  ];
}

test.each(['i32', 'i64'])('%s operations agree with unbounded integers', (type) => {
  const shifted = fc.tuple(fc.noBias(fc.bigInt(-(1n << 63n), 1n << 63n)), fc.bigInt(0n, 63n)).map(([n, by]) => n >> by);
  const edge = fc
    .tuple(fc.constantFrom(0n, 1n, -1n), fc.constantFrom(0n, 31n, 32n, 52n, 53n, 63n), fc.bigInt(-1n, 1n))
    .map(([sign, place, offset]) => (sign << place) + offset);
  const value = fc.oneof(shifted, edge);
  const cases = fc
    .sample(fc.tuple(value, value), { seed: 5, numRuns: 300 })
    .flatMap(([x, y]) => integerCases(type, x, y));
  const results = evaluate(cases.map(({ operation }) => operation));
  expect(cases.filter(({ expected }, index) => results[index] !== expected)).toEqual([]);
});

/** The product lies halfway between two neighbours, and only the tiny addend decides; or it overflows by itself. */
const HARD_FMA = {
  f32: [[0x3f800800n, 0x3f800800n, 0x00000001n]],
  f64: [
    [0x3ff0000004000000n, 0x3ff0000002000000n, 0x2000000000000000n],
    [0x3ff0000000000003n, 0x3ff8000000000000n, 0x2000000000000000n],
    [0x3ff0000000000001n, 0x3ff8000000000000n, 0xa000000000000000n],
    [0x7fe0000000000000n, 0x4000000000000000n, 0xffe0000000000000n],
  ],
};

function floatOperations(type, operands: bigint[]) {
  const [a, b, c] = operands.map((bits) => ({ kind: 'float', type, bits }));
  const each = (names: string, result: string, ...srcs) =>
    names.split(' ').map((name) => [name, [name, result, ...srcs]]);
  return [
    ...each('fadd fsub fmul fdiv fcopysign', type, a, b),
    ...each('fsqrt fneg fabs', type, a),
    ...each('fma', type, a, b, c),
    ...each('feq fne flt fle funordered', 'pred', a, b),
    ...each('ftos ftou', 'i64', a),
    ...FLOAT_TYPES.map((to) => [to, ['fconvert', to, a]]),
    ...[32, 64].flatMap((width) => [
      [`fromI${width}`, ['stof', type, intConstant(`i${width}`, c.bits)]],
      [`fromU${width}`, ['utof', type, intConstant(`i${width}`, c.bits)]],
    ]),
  ];
}

test.each(FLOAT_TYPES)('%s operations agree with the host', (type) => {
  const cases = hostArithmetic(type, 400, HARD_FMA[type]).flatMap(({ operands, expected }) =>
    floatOperations(type, operands).map(([name, operation]) => ({ operation, expected: expected[name] })),
  );
  const results = evaluate(cases.map(({ operation }) => operation));
  const wrong = cases.filter(({ operation: [opcode, result], expected }, index) => {
    const integer = opcode === 'ftos' ? BigInt.asIntN(64, results[index]) : results[index];
    return expected !== undefined && expected !== (isFloatType(result) ? showFloat(result, integer) : String(integer));
  });
  expect(wrong).toEqual([]);
});
