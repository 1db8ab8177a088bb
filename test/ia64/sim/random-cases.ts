/** Generates a program that tries each computing instruction on awkward operands and dumps the registers after it. */
import { InputError } from '../../../src/support/diagnostics.js';
import { InstructionTable } from '../../../targets/ia64/sim/instructions/table.js';
import { program, read } from './harness.js';

/** Ski saturates every positive signed result to the minimum, so these are checked against worked values. */
const WRONG_ON_SKI = /\.sss$|^psh[lr]add2$/;

/** Control flow, the register stack and the ALAT need more than one instruction; they have programs of their own. */
export const COMPUTING_FORMS = new InstructionTable().forms.filter(
  ({ mnemonic, shape, execute, traits, className }) =>
    execute &&
    !WRONG_ON_SKI.test(mnemonic) &&
    !traits.flow &&
    !traits.isBarrier &&
    traits.speculation !== 'check-load' &&
    !/address|ar[im]$|^ar|\bb\b|ip|=ari/.test(shape.replace('r,arm', '')) &&
    className !== 'system',
);

export function generator(seed) {
  let state = BigInt(seed);
  const bits = () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return BigInt.asUintN(64, (state ^ (state >> 29n)) * 0xbf58476d1ce4e5b9n) ^ (state >> 32n);
  };
  const below = (count) => Number((bits() >> 11n) % BigInt(count));
  return { bits, below, pick: (items) => items[below(items.length)] };
}

const TOP = 1n << 63n;
const BIAS = 0xffff;

function elements(random, width) {
  const half = 1n << BigInt(width - 1);
  const one = () => BigInt.asUintN(width, random.pick([0n, 1n, -1n, half, half - 1n, random.bits(), random.bits()]));
  return Array.from({ length: 64 / width }, one).reduce((all, element) => (all << BigInt(width)) | element);
}

function integer(random) {
  if (random.below(4) === 0) return BigInt.asUintN(64, BigInt(random.below(70) - 2));
  return elements(random, random.pick([8, 16, 32, 64]));
}

/** Long runs of ones and zeros make ties, carries and cancellation likely. */
function significand(random) {
  const [run, other] = [0, 0].map(() => (1n << BigInt(random.below(64))) - 1n);
  const short = random.bits() & ~random.pick([0x7ffn, 0xff_ffff_ffffn, run]);
  return TOP | BigInt.asUintN(64, random.pick([random.bits(), short, short, run, ~run, run ^ other, 0n, run + 1n]));
}

function single(random) {
  const exponent = random.pick([
    0,
    1,
    24,
    25,
    252,
    253,
    254,
    255,
    157,
    158,
    159,
    ...Array(16).fill(115 + random.below(30)),
  ]);
  return BigInt(random.below(2) * 256 + exponent) * (1n << 23n) + ((significand(random) - TOP) >> 40n);
}

/** As significand and sign with exponent. `isTame` keeps away from what Ski leaves to the kernel. */
function float(random, isTame) {
  const sign = random.below(2) << 17;
  const edge = random.pick([0, 31, 63, 126, -126, -149, 1023, -1022, -1074, 512, 16383, -16382, isTame ? 0 : -65500]);
  const ordinary = [significand(random), sign | (BIAS + random.pick([random.below(5) - 2, random.below(140) - 70]))];
  const awkward = [
    [0n, sign],
    [0n, 0x1fffe],
    [TOP, sign | 0x1ffff],
    [significand(random), sign | 0x1ffff],
    [integer(random), 0x1003e],
    [significand(random) >> BigInt(random.below(64)), random.pick([sign, ordinary[1], sign | 0x1ffff])],
    ...Array(4).fill([significand(random), sign | (BIAS + edge + random.below(3) - 1)]),
  ];
  return random.below(4) === 0 ? random.pick(awkward) : ordinary;
}

function floatOperands(random, mnemonic) {
  if (/^fp(?!ack)/.test(mnemonic) && random.below(10) > 0) {
    return [0, 1, 2].map(() => [(single(random) << 32n) | single(random), 0x1003e]);
  }
  if (mnemonic.startsWith('xm') && random.below(10) > 0) return [0, 1, 2].map(() => [integer(random), 0x1003e]);
  const [a, b, c] = [0, 1, 2].map(() => float(random, /rcpa|rsqrta/.test(mnemonic)));
  if (random.below(6) === 0) return [a, [a[0], a[1] ^ (random.below(2) << 17)], c];
  if (random.below(4) > 0 || [a, b].some(([, tag]) => Math.abs((tag & 0x1ffff) - BIAS) > 100)) return [a, b, c];
  // An addend close to the product.
  const product = a[0] * b[0];
  const carry = Number(product >> 127n);
  const tag = (a[1] & 0x1ffff) + (b[1] & 0x1ffff) - BIAS + carry;
  return [
    a,
    b,
    [BigInt.asUintN(64, (product >> BigInt(63 + carry)) + BigInt(random.below(3) - 1)), tag | (c[1] & 0x20000)],
  ];
}

function statusRegister(random) {
  if (random.below(3) > 0) return 0x0009804c0270033fn;
  const field = () => BigInt(random.below(4) | (random.pick([0, 2, 3, 3]) << 2) | (random.below(4) << 4));
  return [6n, 19n, 32n, 45n].reduce((all, position) => all | (field() << position), 0x3fn);
}

function immediate(random, { range = [-127n, 127n] }) {
  const [low, high] = range;
  return random.pick([low, high, 0n, -1n, 1n, 7n, 16n, ...Array(4).fill(low + (random.bits() % (high - low + 1n)))]);
}

function spell(random, form) {
  const [targets, sources] = [
    { r: ['r23'], f: ['f13', 'f14'], p: ['p6', 'p7'] },
    { r: ['r20', 'r21'], f: ['f10', 'f11', 'f12'] },
  ];
  const targetCount = form.shape.includes('=') ? form.shape.split('=')[0].split(',').length : 0;
  let index = -1;
  const operands = form.shape.replace(/[^=,]+/g, (kind) => {
    index++;
    if (kind === 'i') return `${form.mnemonic === 'ld8.mov' ? 'scratch' : immediate(random, form.limits[index])}`;
    if (kind === '[r]') return '[r24]';
    if (kind === 'arm') return 'ar.ccv';
    if (kind.startsWith('pr')) return kind;
    if (index < targetCount)
      return random.below(8) === 0 && kind !== 'p' && targetCount === 1 ? `${sources[kind][0]}` : targets[kind].shift();
    const usual = sources[kind].shift();
    return random.below(8) === 0 ? random.pick(kind === 'r' ? ['r0'] : ['f0', 'f1']) : usual;
  });
  const required = /^(cmpxchg|fetchadd)/.test(form.mnemonic) ? '.acq' : '';
  const status = form.traits.hasStatusField ? `.s${random.below(4)}` : '';
  return `${random.below(8) === 0 ? '(p8) ' : ''}${form.mnemonic}${required}${status} ${operands}`;
}

function validInstruction(random, form) {
  for (let attempt = 0; attempt < 1000; attempt++) {
    const text = spell(random, form);
    // Precision 1 and disabling the traps of field 0 are reserved; GNU as cannot spell these compares.
    if (/^(\S+ )?fsetc/.test(text) && Number(text.split(',')[1]) & 0x44) continue;
    if (/^(\S+ )?fsetc/.test(text) && (Number(/ (\d+),/.exec(text)?.[1]) & 0xc) === 4) continue;
    if (/cmp4?\.(leu|gtu).*=0,/.test(text)) continue;
    try {
      read(`${text}\nscratch:`);
      return text;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new Error(`no operands were found for ${form.mnemonic} ${form.shape}`);
}

export function randomCase(random, form) {
  const text = validInstruction(random, form);
  const consumesNat = /^(st[1248f](?!.*spill)|xchg|cmpxchg)/.test(form.mnemonic) || form.shape.startsWith('pr');
  // Ski's famin and famax take a zero with an exponent to be as large as that exponent.
  const isAvoided = (bits, tag) => (consumesNat && tag === 0x1fffe) || (bits === 0n && form.mnemonic.startsWith('fam'));
  const floats = floatOperands(random, form.mnemonic).map(([bits, tag]) => [bits, isAvoided(bits, tag) ? 0 : tag]);
  const [first, memory] = [integer(random), [random.pick([significand, integer])(random), random.bits()]];
  const nats = !consumesNat && random.below(8) === 0 ? random.bits() : 0n;
  const second = random.pick([first, integer(random), integer(random)]);
  const expected = random.pick([memory[0], memory[0] & 0xffn, memory[0] & 0xffffn, memory[0] & 0xffff_ffffn]);
  return {
    text,
    inputs: [...floats.flat(), ...memory, nats, first, second, random.bits(), statusRegister(random), expected],
  };
}

export const DUMPED = [
  'f10',
  'f10 tag',
  'f13',
  'f13 tag',
  'f14',
  'f14 tag',
  'memory',
  'memory+8',
  'pr',
  'r20',
  'r23',
  'r24',
  'fpsr',
  'unat',
];

const each = (...instructions) => instructions.map((instruction) => `${instruction} ;;\n`).join('');

const LOAD = each(
  ...['f10', 'f11', 'f12'].map((register) => `ldf.fill ${register} = [r4], 16`),
  'movl r24 = scratch',
  'ld8 r2 = [r4], 8',
  'st8 [r24] = r2, 8',
  'ld8 r2 = [r4], 8',
  'st8 [r24] = r2, -8',
  'ld8 r2 = [r4], 8',
  'mov ar.unat = r2',
  'ld8.fill r20 = [r4], 8',
  'ld8.fill r21 = [r4], 8',
  'ld8 r2 = [r4], 8',
  'mov pr = r2, 0x1c0',
  'mov pr.rot = 0',
  'ld8 r2 = [r4], 8',
  'mov ar.fpsr = r2',
  'ld8 r2 = [r4], 8',
  'mov ar.ccv = r2',
  'mov r23 = 77',
  'mov f13 = f1',
  'mov f14 = f1',
  'br.ret.sptk b0',
);

/** The bits of a NaT register are not defined, so it is dumped as a marker. */
const dumpGeneral = (register) => [
  `tnat.nz p9, p0 = ${register}`,
  `(p9) mov ${register} = 0x4a7`,
  `st8 [r5] = ${register}, 8`,
];

const DUMP = each(
  ...['f10', 'f13', 'f14'].map((register) => `stf.spill [r5] = ${register}, 16`),
  'movl r3 = scratch',
  'sub r24 = r24, r3',
  'ld8 r2 = [r3], 8',
  'st8 [r5] = r2, 8',
  'ld8 r2 = [r3]',
  'st8 [r5] = r2, 8',
  'mov r2 = pr',
  'st8 [r5] = r2, 8',
  ...['r20', 'r23', 'r24'].flatMap(dumpGeneral),
  'mov r2 = ar.fpsr',
  'st8 [r5] = r2, 8',
  'mov r2 = ar.unat',
  'st8 [r5] = r2, 8',
  'br.ret.sptk b0',
);

export function programOf(cases) {
  const body = cases.map(({ text }) => each('br.call.sptk b0 = load', text, 'br.call.sptk b0 = dump')).join('');
  const inputs = cases
    .map(({ inputs }) => `data8 ${inputs.map((word) => `0x${word.toString(16)}`).join(', ')}\n`)
    .join('');
  const data = `.data\n.align 512\nscratch: .skip 16\ninputs:\n${inputs}`;
  return program(`movl r4 = inputs; mov pr = r0, -1 ;;\n${body}`, `load:\n${LOAD}dump:\n${DUMP}${data}`);
}
