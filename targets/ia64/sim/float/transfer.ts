/** Moving floating registers to and from their forms in memory and in general registers. */
import type { Access } from '../../../../src/sim/guest-memory.js';
import {
  type Code,
  call,
  i32,
  type Routine,
  routine,
  select,
  type Value,
  when,
} from '../../../../src/sim/wasm/code.js';
import { type RegisterRecord, recordAt } from '../state/layout.js';
import { BIAS, INTEGER_EXPONENT, LEADING_BIT, NAT_EXPONENT, SIGN_BIT, SPECIAL_EXPONENT } from './format.js';

export const SIGN_POSITION = 17;
export const TAG_BITS = 18;

export const isNatValue = ({ tag, value }: RegisterRecord): Value => tag.eq(NAT_EXPONENT).and(value.isZero());
export const setNatValue = ({ tag, value }: RegisterRecord): Code => [value.set(0), tag.set(NAT_EXPONENT)];
export const setInteger = ({ tag, value }: RegisterRecord, bits: Value): Code => [
  value.set(bits),
  tag.set(INTEGER_EXPONENT),
];

/** A denormal stays one: it gets the format's least exponent and no leading bit. */
function unpacker(exponentBits: number, fractionBits: number): Routine {
  const top = 2 ** exponentBits - 1;
  const rebias = BIAS - (top >> 1);
  return routine(['i32', 'i64'], undefined, (scope, address, bits) => {
    const { value, tag } = recordAt(address);
    const exponent = scope.local('i32');
    const sign = bits
      .bits(exponentBits + fractionBits, 1)
      .narrow()
      .shl(SIGN_POSITION);
    const fraction = bits.bits(0, fractionBits).shl(63 - fractionBits);
    return [
      exponent.set(bits.bits(fractionBits, exponentBits).narrow()),
      when(
        exponent,
        [
          value.set(fraction.or(LEADING_BIT)),
          tag.set(sign.or(select(exponent.eq(top), i32(SPECIAL_EXPONENT), exponent.add(rebias)))),
        ],
        [value.set(fraction), tag.set(sign.or(select(fraction.isZero(), i32(0), rebias + 1)))],
      ),
    ];
  });
}

/** The exponent's top bit and its low ones; the others are dropped. */
const narrowExponent = (tag: Value, bits: number): Value =>
  tag
    .bits(16, 1)
    .shl(bits - 1)
    .or(tag.bits(0, bits - 1));

function packer(exponentBits: number, fractionBits: number): Routine {
  return routine(['i32'], 'i64', (_, address) => {
    const { value, tag } = recordAt(address);
    const high = tag
      .shrU(SIGN_POSITION)
      .shl(exponentBits)
      .or(select(value.ltS(0), narrowExponent(tag, exponentBits), 0));
    return high
      .wide()
      .shl(fractionBits)
      .or(value.bits(63 - fractionBits, fractionBits));
  });
}

export interface Interchange {
  unpack(record: RegisterRecord, bits: Value): Code;
  pack(record: RegisterRecord): Value;
}

function interchange(exponentBits: number, fractionBits: number): Interchange {
  const [unpack, pack] = [unpacker(exponentBits, fractionBits), packer(exponentBits, fractionBits)];
  return { unpack: (record, bits) => call(unpack, record.address, bits), pack: (record) => call(pack, record.address) };
}

export const SINGLE = interchange(8, 23);
export const DOUBLE = interchange(11, 52);
export const SIGNIFICAND: Interchange = { unpack: setInteger, pack: (record) => record.value };
export const EXPONENT: Interchange = {
  unpack: ({ value, tag }, bits) => [tag.set(bits.narrow().bits(0, TAG_BITS)), value.set(LEADING_BIT)],
  pack: ({ tag }) => tag.wide(),
};

export interface MemoryFormat {
  readonly size: number;
  load(record: RegisterRecord, access: Access, displacement: number): Code;
  store(record: RegisterRecord, access: Access): Code;
}

function inMemory(size: 4 | 8, { pack, unpack }: Interchange): MemoryFormat {
  return {
    size,
    load: (record, access, displacement) => unpack(record, access.cell(size, displacement)),
    store: (record, access) => access.cell(size).set(pack(record)),
  };
}

const EXTENDED: MemoryFormat = {
  size: 10,
  load: ({ value, tag }, access) => {
    const high = access.cell(2, 8).narrow();
    const exponent = high.bits(0, 15);
    const widened = select(
      exponent.eq(0x7fff),
      i32(SPECIAL_EXPONENT),
      select(exponent, exponent.add(BIAS - 0x3fff), 0),
    );
    return [value.set(access.cell(8)), tag.set(widened.or(select(high.shrU(15), i32(SIGN_BIT), 0)))];
  },
  store: ({ value, tag }, access) => [
    access.cell(8).set(value),
    access.cell(2, 8).set(tag.shrU(SIGN_POSITION).shl(15).or(narrowExponent(tag, 15))),
  ],
};

const SPILL: MemoryFormat = {
  size: 16,
  load: ({ value, tag }, access) => [value.set(access.cell(8)), tag.set(access.cell(4, 8).narrow().bits(0, TAG_BITS))],
  store: ({ value, tag }, access) => [access.cell(8).set(value), access.cell(8, 8).set(tag)],
};

export const MEMORY_FORMATS = {
  s: inMemory(4, SINGLE),
  d: inMemory(8, DOUBLE),
  8: inMemory(8, SIGNIFICAND),
  e: EXTENDED,
  spill: SPILL,
} as const;
