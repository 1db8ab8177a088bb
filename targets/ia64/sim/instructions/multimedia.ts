/** The multimedia instructions. Each is a routine that works on one element at a time; element 0 is the lowest. */
import { call, i64, routine, select, type Value } from '../../../../src/sim/wasm/code.js';
import { type Form, rows, type Semantics } from '../form.js';
import { numberOf } from '../instruction.js';

/** `c` is a third operand, where there is one. */
type Compute = (a: Value, b: Value, c: Value) => Value;
type Extension = 'u' | 's';

function viaRoutine(compute: Compute): Semantics {
  const body = routine(['i64', 'i64', 'i64'], 'i64', (_, a, b, c) => compute(a, b, c));
  return (x) => {
    const sources = [1, 2, 3].map((operand) => (operand < x.statement.operands.length ? x.value(operand) : 0));
    return x.set(0, call(body, ...sources));
  };
}

function element(value: Value, index: number, bits: number, extension: Extension = 'u'): Value {
  return extension === 's' ? value.signedBits(index * bits, bits) : value.bits(index * bits, bits);
}

const indexes = (bits: number): number[] => Array.from({ length: 64 / bits }, (_, index) => index);

function gather(bits: number, elementAt: (index: number) => Value): Value {
  return indexes(bits).reduce(
    (all, index) =>
      all.or(
        elementAt(index)
          .bits(0, bits)
          .shl(index * bits),
      ),
    i64(0),
  );
}

/** `extensions` has a letter for each of the first two operands. */
function elementwise(bits: number, extensions: `${Extension}${Extension}`, compute: Compute): Semantics {
  const [first, second] = [...extensions] as Extension[];
  return viaRoutine((a, b, c) =>
    gather(bits, (i) => compute(element(a, i, bits, first), element(b, i, bits, second), c)),
  );
}

const minimum = (a: Value, b: Value): Value => select(a.ltS(b), a, b);
const maximum = (a: Value, b: Value): Value => select(a.gtS(b), a, b);

function saturate(value: Value, bits: number, extension: Extension): Value {
  const lowest = extension === 's' ? -(2 ** (bits - 1)) : 0;
  return minimum(maximum(value, i64(lowest)), i64(lowest + 2 ** bits - 1));
}

/** Halves, and keeps a lost one in the lowest bit. */
const halve = (value: Value): Value => value.shrS(1).or(value.and(1));

const alu = rows('r=r,r', 'MI', 'media_alu');
const shift = rows('r=r,r', 'I', 'media_shift');

function sums(name: string, combine: (a: Value, b: Value) => Value): Form[] {
  const wrapping = [1, 2, 4].map((size) => alu(`${name}${size}`, elementwise(8 * size, 'uu', combine)));
  const saturating = [1, 2].flatMap((size) =>
    (['ss', 'uu', 'us'] as const).map((sources) => {
      const result = sources[0] as Extension;
      const execute = elementwise(8 * size, sources, (a, b) => saturate(combine(a, b), 8 * size, result));
      return alu(`${name}${size}.${result}${sources}`, execute);
    }),
  );
  return [...wrapping, ...saturating];
}

function shiftAndAdd(name: string, compute: Compute): Form {
  const execute = viaRoutine((a, count, b) =>
    gather(16, (i) => compute(element(a, i, 16, 's'), element(b, i, 16, 's'), count)),
  );
  return rows('r=r,1..3,r', 'MI', 'media_alu')(name, execute);
}

const arithmetic = (): Form[] => [
  ...sums('padd', (a, b) => a.add(b)),
  ...sums('psub', (a, b) => a.sub(b)),
  ...[1, 2].flatMap((size) => [
    alu(
      `pavg${size}`,
      elementwise(8 * size, 'uu', (a, b) => halve(a.add(b))),
    ),
    alu(
      `pavg${size}.raz`,
      elementwise(8 * size, 'uu', (a, b) => a.add(b).add(1).shrU(1)),
    ),
    alu(
      `pavgsub${size}`,
      elementwise(8 * size, 'uu', (a, b) => halve(a.sub(b))),
    ),
  ]),
  ...[1, 2, 4].flatMap((size) => [
    alu(
      `pcmp${size}.eq`,
      elementwise(8 * size, 'uu', (a, b) => i64(0).sub(a.eq(b))),
    ),
    alu(
      `pcmp${size}.gt`,
      elementwise(8 * size, 'ss', (a, b) => i64(0).sub(a.gtS(b))),
    ),
  ]),
  shiftAndAdd('pshladd2', (a, b, count) => {
    const [shifted, limited] = [a.shl(count), saturate(a.shl(count), 16, 's')];
    return select(shifted.eq(limited), saturate(shifted.add(b), 16, 's'), limited);
  }),
  shiftAndAdd('pshradd2', (a, b, count) => saturate(a.shrS(count).add(b), 16, 's')),
  shift('pmin1.u', elementwise(8, 'uu', minimum)),
  shift('pmax1.u', elementwise(8, 'uu', maximum)),
  shift('pmin2', elementwise(16, 'ss', minimum)),
  shift('pmax2', elementwise(16, 'ss', maximum)),
  shift(
    'psad1',
    viaRoutine((a, b) =>
      indexes(8).reduce((sum, i) => {
        const difference = element(a, i, 8).sub(element(b, i, 8));
        return sum.add(maximum(difference, i64(0).sub(difference)));
      }, i64(0)),
    ),
  ),
];

function multiplies(): Form[] {
  const widening = rows('r=r,r', 'I', 'media_multiply');
  const shifting = rows('r=r,r,0..16', 'I', 'media_multiply', {
    check: ([, , , count]) => ([0, 7, 15, 16].includes(numberOf(count)) ? undefined : 'the count is 0, 7, 15 or 16'),
  });
  const products = (first: number): Semantics =>
    viaRoutine((a, b) => gather(32, (i) => element(a, 2 * i + first, 16, 's').mul(element(b, 2 * i + first, 16, 's'))));
  return [
    widening('pmpy2.r', products(0)),
    widening('pmpy2.l', products(1)),
    shifting(
      'pmpyshr2',
      elementwise(16, 'ss', (a, b, count) => a.mul(b).shrS(count)),
    ),
    shifting(
      'pmpyshr2.u',
      elementwise(16, 'uu', (a, b, count) => a.mul(b).shrS(count)),
    ),
  ];
}

function shifts(bits: number): Form[] {
  const each = (extension: Extension, method: 'shl' | 'shrS'): Semantics =>
    viaRoutine((a, count) =>
      gather(bits, (i) => element(a, i, bits, extension)[method](select(count.ltU(bits), count, bits))),
    );
  const semantics = {
    [`pshl${bits / 8}`]: each('u', 'shl'),
    [`pshr${bits / 8}`]: each('s', 'shrS'),
    [`pshr${bits / 8}.u`]: each('u', 'shrS'),
  };
  const byConstant = rows('r=r,u5', 'I', 'media_shift');
  return Object.entries(semantics).flatMap(([name, execute]) => [shift(name, execute), byConstant(name, execute)]);
}

/** The first operand gives the odd elements of the result, and the second the even ones. */
function interleave(bits: number, source: (pair: number) => number): Semantics {
  return viaRoutine((a, b) => gather(bits, (i) => element(i % 2 ? a : b, source(i >> 1), bits)));
}

function pack(bits: number, result: Extension): Semantics {
  const count = 64 / bits;
  return viaRoutine((a, b) =>
    gather(bits / 2, (i) => saturate(element(i < count ? a : b, i % count, bits, 's'), bits / 2, result)),
  );
}

/** By the value of `@brcst`, `@mix`, `@shuf`, `@alt` and `@rev`: an octal digit names each result byte's source. */
const BYTE_PERMUTATIONS: ReadonlyMap<number, number> = new Map([
  [0x0, 0o00000000],
  [0x8, 0o73516240],
  [0x9, 0o73625140],
  [0xa, 0o75316420],
  [0xb, 0o01234567],
]);

function permutations(): Form[] {
  const permute = (bits: number, selectorBits: number) => (a: Value, selectors: Value) =>
    gather(bits, (i) => a.shrU(element(selectors, i, selectorBits).mul(bits)));
  const permuteBytes = routine(['i64', 'i64'], 'i64', (_, a, selectors) => permute(8, 3)(a, selectors));
  return [
    ...[1, 2, 4].flatMap((size) => [
      shift(
        `mix${size}.l`,
        interleave(8 * size, (pair) => 2 * pair + 1),
      ),
      shift(
        `mix${size}.r`,
        interleave(8 * size, (pair) => 2 * pair),
      ),
      shift(
        `unpack${size}.h`,
        interleave(8 * size, (pair) => pair + 4 / size),
      ),
      shift(
        `unpack${size}.l`,
        interleave(8 * size, (pair) => pair),
      ),
    ]),
    shift('pack2.sss', pack(16, 's')),
    shift('pack2.uss', pack(16, 'u')),
    shift('pack4.sss', pack(32, 's')),
    rows('r=r,u8', 'I', 'media_shift')('mux2', viaRoutine(permute(16, 2))),
    rows('r=r,u4', 'I', 'media_shift')(
      'mux1',
      (x) => x.set(0, call(permuteBytes, x.value(1), BYTE_PERMUTATIONS.get(x.number(2)) ?? 0)),
      {
        check: ([, , type]) =>
          BYTE_PERMUTATIONS.has(numberOf(type)) ? undefined : 'mux1 takes @brcst, @mix, @shuf, @alt or @rev',
      },
    ),
  ];
}

export const multimediaForms = (): Form[] => [
  ...arithmetic(),
  ...multiplies(),
  ...shifts(16),
  ...shifts(32),
  ...permutations(),
];
