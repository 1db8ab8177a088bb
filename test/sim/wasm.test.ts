import fc from 'fast-check';
import { expect, test } from 'vitest';
import { call, i64, longAt, repeatWhile, routine } from '../../src/sim/wasm/code.js';
import { Workspace } from '../../src/sim/wasm/workspace.js';

const workspace = new Workspace();
const evaluate = (value) => workspace.compile(routine([], 'i64', () => value))();
const edges = fc.tuple(fc.bigInt(0n, 63n), fc.bigInt(-1n, 1n), fc.constantFrom(1n, -1n));
const longs = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n),
  edges.map(([power, offset, sign]) => sign * 2n ** power + offset),
);

test('constants survive encoding', () => {
  fc.assert(
    fc.property(longs, (value) => evaluate(i64(value)) === BigInt.asIntN(64, value)),
    { seed: 1, numRuns: 400 },
  );
});

test('bit fields agree with bigints', () => {
  const property = fc.property(
    longs,
    fc.integer({ min: 0, max: 63 }),
    fc.integer({ min: 1, max: 64 }),
    (value, position, length) => {
      const [shifted, kept] = [BigInt.asUintN(64, value) >> BigInt(position), Math.min(length, 64 - position)];
      expect(evaluate(i64(value).bits(position, length))).toBe(BigInt.asIntN(64, BigInt.asUintN(kept, shifted)));
      expect(evaluate(i64(value).signedBits(position, length))).toBe(BigInt.asIntN(kept, shifted));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('routines loop, call each other and share the memory', () => {
  const accumulate = routine(['i64'], undefined, (_, amount) => longAt(8).increase(amount));
  const sum = routine(['i32'], 'i64', (_, count) => [
    repeatWhile(count, [call(accumulate, count), count.set(count.sub(1))]),
    longAt(8),
  ]);
  expect(workspace.compile(sum)(100)).toBe(5050n);
  expect(workspace.view.getBigInt64(8, true)).toBe(5050n);
});
