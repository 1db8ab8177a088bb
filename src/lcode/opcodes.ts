/** The opcode table: one row for each Lcode operation. */

/**
 * - `pure`: may be removed, repeated or run early.
 * - `traps`: as pure, but may fault, so it may not run where the program would not run it.
 * - `reads`, `writes`: touch the memory that `op.memory` describes.
 * - `opaque`: may touch any memory that has escaped, or do anything else.
 * - `ends`: terminates a block.
 */
export type Effect = 'pure' | 'traps' | 'reads' | 'writes' | 'opaque' | 'ends';

export interface OpcodeInfo {
  /**
   * Destinations, a colon, then sources, a letter each. Equal letters have equal types.
   * `i`, `j`: integers; `f`, `g`: floats; `l`: integer or predicate; `t`, `u`: any; `p`: predicate; `a`: address.
   * A `*` leaves the operands to the verifier's rule for that opcode, as `across` does for those that move
   * values between lanes.
   */
  readonly shape: string;
  readonly effect: Effect;
  /** The first two sources may be exchanged. */
  readonly commutative?: boolean;
  /** It does the same in each lane of its superwords, to which its shape applies. A constant is alike in all. */
  readonly lanewise?: boolean;
}

const pure = (shape: string): OpcodeInfo => ({ shape, effect: 'pure' });
const commutative = (shape: string): OpcodeInfo => ({ shape, effect: 'pure', commutative: true });

const SCALAR_OPCODES = {
  mov: pure('t:t'),
  phi: pure('*'),
  /** The second source where the first is true, else the third. The one not chosen may be undefined. */
  select: pure('t:ptt'),
  /** A copy whose result is a `restrict` pointer, from here to the end of the C block that declares it. */
  restrict: pure('a:a'),
  /** An address `and` a small mask. Unlike `and`, it gives a number that is based on no pointer. */
  lowbits: pure('a:aa'),

  add: commutative('i:ii'),
  sub: pure('i:ii'),
  mul: commutative('i:ii'),
  /** The upper half of the double-width product. */
  mulhs: commutative('i:ii'),
  mulhu: commutative('i:ii'),
  divs: { shape: 'i:ii', effect: 'traps' },
  divu: { shape: 'i:ii', effect: 'traps' },
  rems: { shape: 'i:ii', effect: 'traps' },
  remu: { shape: 'i:ii', effect: 'traps' },
  and: commutative('l:ll'),
  or: commutative('l:ll'),
  xor: commutative('l:ll'),
  /** A count outside the type's width gives an unspecified value, and no fault. */
  shl: pure('i:ij'),
  shrs: pure('i:ij'),
  shru: pure('i:ij'),
  /** Extend the sign of the low 8 or 16 bits. `and` extends with zeros. */
  sext8: pure('i:i'),
  sext16: pure('i:i'),
  /** Between `i32` and `i64`. */
  sext: pure('i:j'),
  zext: pure('i:j'),
  trunc: pure('i:j'),
  /** An `i64` from its low and high words, and back: all that is left of the type on a 32-bit machine. */
  join: pure('i:jj'),
  lowhalf: pure('i:j'),
  highhalf: pure('i:j'),
  popcount: pure('i:i'),
  /** Leading and trailing zeros; unspecified for 0. */
  clz: pure('i:i'),
  ctz: pure('i:i'),
  bswap: pure('i:i'),

  eq: commutative('p:ii'),
  ne: commutative('p:ii'),
  lt: pure('p:ii'),
  le: pure('p:ii'),
  ltu: pure('p:ii'),
  leu: pure('p:ii'),

  fadd: commutative('f:ff'),
  fsub: pure('f:ff'),
  fmul: commutative('f:ff'),
  fdiv: pure('f:ff'),
  /** a × b + c, rounded once. */
  fma: commutative('f:fff'),
  fsqrt: pure('f:f'),
  fneg: pure('f:f'),
  fabs: pure('f:f'),
  /** The magnitude of the first source with the sign of the second. */
  fcopysign: pure('f:ff'),
  /** Of the comparisons, only `fne` and `funordered` are true for a NaN. */
  feq: commutative('p:ff'),
  fne: commutative('p:ff'),
  flt: pure('p:ff'),
  fle: pure('p:ff'),
  funordered: commutative('p:ff'),
  fconvert: pure('f:g'),
  stof: pure('f:i'),
  utof: pure('f:i'),
  /** Toward zero; out of range the value is unspecified. */
  ftos: pure('i:f'),
  ftou: pure('i:f'),
  /** Between `i32` and `f32`, or `i64` and `f64`. */
  bitcast: pure('t:u'),

  /** An integer load narrower than its destination extends with zeros. */
  load: { shape: 't:a', effect: 'reads' },
  store: { shape: ':at', effect: 'writes' },
  /** Copies `memory.size` bytes to the first address from the second; they are equal or do not overlap. */
  copyblock: { shape: ':aa', effect: 'opaque' },
  clearblock: { shape: ':a', effect: 'opaque' },
  prefetch: { shape: ':a', effect: 'opaque' },
  /** Atomics are sequentially consistent, and give the old value, zero-extended. Address, expected, new. */
  cmpxchg: { shape: 'i:aii', effect: 'opaque' },
  xchg: { shape: 'i:ai', effect: 'opaque' },
  fetchadd: { shape: 'i:ai', effect: 'opaque' },
  fence: { shape: ':', effect: 'opaque' },
  /** An empty `asm`: emits nothing, and no memory access moves across it. */
  barrier: { shape: ':', effect: 'opaque' },
  /** A copy that the optimiser does not see through; its source escapes. */
  launder: { shape: 't:t', effect: 'opaque' },

  /** Takes that many bytes of stack, until the function returns or a `stackrestore` gives them back. */
  alloca: { shape: 'a:a', effect: 'opaque' },
  stacksave: { shape: 'a:', effect: 'opaque' },
  stackrestore: { shape: ':a', effect: 'opaque' },
  /** The address of the first variadic argument. */
  vastart: pure('a:'),
  /** Callee, arguments, and last, for an aggregate result, the address to put it at. May drop a scalar result. */
  call: { shape: '*', effect: 'opaque' },
  /** Number and four arguments; gives the result or a negated `errno`. */
  syscall: { shape: 'a:aaaaa', effect: 'opaque' },

  jump: { shape: ':', effect: 'ends' },
  /** To the first target where the predicate is true, else to the second. */
  branch: { shape: ':p', effect: 'ends' },
  switch: { shape: ':i', effect: 'ends' },
  /** Ends a counted loop: gives its source less one, and goes to the first target unless the source was 0. */
  loop: { shape: 'a:a', effect: 'ends' },
  /** Its source, if any, is the result or an aggregate result's address. */
  ret: { shape: '*', effect: 'ends' },
  /** Stops the program with SIGILL. */
  trap: { shape: ':', effect: 'ends' },
  unreachable: { shape: ':', effect: 'ends' },
} as const satisfies Record<string, OpcodeInfo>;

/** With a `v` in front, each of these is lanewise. */
export const LANEWISE = [
  ...(['select', 'add', 'sub', 'mul', 'mulhs', 'mulhu', 'divs', 'divu', 'rems', 'remu', 'and', 'or', 'xor'] as const),
  ...(['shl', 'shrs', 'shru', 'sext8', 'sext16', 'sext', 'zext', 'trunc', 'popcount', 'clz', 'ctz', 'bswap'] as const),
  ...(['eq', 'ne', 'lt', 'le', 'ltu', 'leu', 'feq', 'fne', 'flt', 'fle', 'funordered'] as const),
  ...(['fadd', 'fsub', 'fmul', 'fdiv', 'fma', 'fsqrt', 'fneg', 'fabs', 'fcopysign'] as const),
  ...(['fconvert', 'stof', 'utof', 'ftos', 'ftou', 'bitcast'] as const),
];

export type LanewiseOpcode = `v${(typeof LANEWISE)[number]}`;

const EXTREME: OpcodeInfo = { ...commutative('i:ii'), lanewise: true };

export const OPCODES = {
  ...SCALAR_OPCODES,
  ...(Object.fromEntries(
    LANEWISE.map((opcode): [string, OpcodeInfo] => [`v${opcode}`, { ...SCALAR_OPCODES[opcode], lanewise: true }]),
  ) as Record<LanewiseOpcode, OpcodeInfo>),
  vmin: EXTREME,
  vmax: EXTREME,
  vminu: EXTREME,
  vmaxu: EXTREME,
  /** A scalar in every lane; a scalar for each lane; and the lane that a constant names, extended with its sign. */
  splat: pure('across'),
  pack: pure('across'),
  lane: pure('across'),
  /** The sum of the distances between the lanes of two superwords of unsigned bytes. */
  vsad: pure('across'),
  /** The whole signed products of every second lane of 16 bits. */
  vmuleven: pure('across'),
  vmulodd: pure('across'),
  /** The whole product of lanes of 16 bits, signed or unsigned, shifted right by a constant. */
  vmulshrs: { ...pure('i:iij'), lanewise: true },
  vmulshru: { ...pure('i:iij'), lanewise: true },
  /** Lanes from the lowest elements of an `i64`, extended with zeros. The constant is the bytes of an element. */
  spread: pure('across'),
  /** The reverse. Above the elements the result is zero, or unspecified where lanes were cut to fit. */
  gather: pure('across'),
} as const satisfies Record<string, OpcodeInfo>;

export type Opcode = keyof typeof OPCODES;

export function opcodeInfo(opcode: Opcode): OpcodeInfo {
  return OPCODES[opcode];
}
