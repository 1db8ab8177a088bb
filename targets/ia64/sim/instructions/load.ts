/** Loads of every kind, with control and data speculation, and the checks that go with them. */
import type { Access } from '../../../../src/sim/guest-memory.js';
import { oneInFour } from '../../../../src/sim/random.js';
import { type AccessSize, type Code, FALSE, i64, TRUE, type Value, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import type { Context } from '../context.js';
import { isNatValue, MEMORY_FORMATS, type MemoryFormat, setNatValue } from '../float/transfer.js';
import { type Form, rows, type Semantics, type Traits } from '../form.js';
import { APPLICATION } from '../registers.js';
import { ALAT_VALID, addEntry, hasEntry, removeEntry } from '../state/alat.js';
import { fixedRecord, RECORD_BYTES } from '../state/layout.js';

/** What a load does with its targets. */
interface Destination {
  readonly size: number;
  fill(x: Context, access: Access): Code;
  defer(x: Context): Code;
}

const loadKind = (x: Context) => (x.statement.operands[0].kind === 'f' ? 'floats' : 'integers');
const addressOperand = (x: Context): number => x.statement.targetCount;

/** The step, if there is one, is the operand after `last`. */
export function increment(x: Context, address: number, last: number): Code {
  if (x.statement.operands.length <= last + 1) return undefined;
  const nat = x.nat(address).or(x.nat(last + 1));
  return x.set(address, x.value(address).add(x.value(last + 1)), nat);
}

/** The step comes before the target is written, because it may be the same register. */
const step = (x: Context): Code => increment(x, addressOperand(x), addressOperand(x));

function evictUnderStress(x: Context): Code {
  return x.run.isStressed ? when(oneInFour(), removeEntry(x.record(0))) : undefined;
}

function plain(to: Destination, isAdvanced: boolean): Semantics {
  return (x) => {
    const access = x.access(addressOperand(x), to.size, false);
    const locate = x.demand(access, addressOperand(x), to.size, false);
    return [
      locate,
      step(x),
      to.fill(x, access),
      x.accessed(loadKind(x), access, to.size),
      isAdvanced ? addEntry(x.record(0), access.offset, to.size) : undefined,
    ];
  };
}

function speculative(to: Destination, isAdvanced: boolean): Semantics {
  return (x) => {
    const access = x.access(addressOperand(x), to.size, false);
    const isDeferred = x.site.temporary('i32');
    const fails = access.isInvalid.or(x.nat(addressOperand(x))).or(x.run.isStressed ? oneInFour() : FALSE);
    const start = [access.locate, isDeferred.set(fails), step(x)];
    const deferred = [to.defer(x), isAdvanced ? removeEntry(x.record(0)) : undefined];
    const loaded = [
      to.fill(x.uncertain, access),
      x.accessed(loadKind(x), access, to.size),
      isAdvanced ? addEntry(x.record(0), access.offset, to.size) : undefined,
    ];
    return [start, when(isDeferred, deferred, loaded)];
  };
}

function checking(to: Destination, clears: boolean): Semantics {
  return (x) => {
    const [address, record] = [addressOperand(x), x.record(0)];
    const access = x.access(address, to.size, false);
    const isHit = x.site.temporary('i32');
    const start = [x.consume(address), evictUnderStress(x), isHit.set(hasEntry(record))];
    const locate = when(isHit.isZero(), x.demand(access, address, to.size, false));
    const stepped = step(x);
    const reload = [
      x.site.trace.probe?.failedCheck('failed_check_load'),
      x.site.stampTargets(),
      x.accessed(loadKind(x), access, to.size),
      to.fill(x.uncertain, access),
      clears ? undefined : addEntry(record, access.offset, to.size),
    ];
    return [start, locate, stepped, when(isHit.isZero(), reload, clears ? removeEntry(record) : undefined)];
  };
}

type Variant = readonly [suffix: string, semantics: (to: Destination) => Semantics, traits: Traits];

const VARIANTS: readonly Variant[] = [
  ['', (to) => plain(to, false), {}],
  ['.a', (to) => plain(to, true), { speculation: 'advanced' }],
  ['.s', (to) => speculative(to, false), {}],
  ['.sa', (to) => speculative(to, true), { speculation: 'advanced' }],
  ['.c.nc', (to) => checking(to, false), { speculation: 'check-load' }],
  ['.c.clr', (to) => checking(to, true), { speculation: 'check-load' }],
];

function general(size: AccessSize, nat: (access: Access) => Value = () => FALSE): Destination {
  return {
    size,
    fill: (x, access) => x.set(0, access.cell(size), nat(access)),
    defer: (x) => x.set(0, i64(0), TRUE),
  };
}

function floating(format: MemoryFormat): Destination {
  return {
    size: format.size,
    fill: (x, access) => format.load(x.record(0), access, 0),
    defer: (x) => setNatValue(x.record(0)),
  };
}

function pair(format: MemoryFormat): Destination {
  const isSameBank = (x: Context): Value => x.record(0).address.xor(x.record(1).address).and(RECORD_BYTES).isZero();
  return {
    size: 2 * format.size,
    fill: (x, access) => [
      x.faultIf(
        isSameBank(x),
        SIGNALS.SIGILL,
        () => 'the targets must be one odd and one even register, after rotation',
      ),
      format.load(x.record(0), access, 0),
      format.load(x.record(1), access, format.size),
    ],
    defer: (x) => [setNatValue(x.record(0)), setNatValue(x.record(1))],
  };
}

/** The bit of `ar.unat` that goes with a spilled register. */
export const spillBit = (access: Access): Value => access.offset.shrU(3);
export const USER_NATS = fixedRecord(APPLICATION.unat).value;

function addressingModes(
  target: 'r' | 'f',
  className: string,
): (mnemonic: string, execute: Semantics, traits?: Traits) => Form[] {
  const stepping: Traits = {
    increments: true,
    check: ([to, address]) => (to.register === address.register ? 'a load cannot step its own target' : undefined),
  };
  const modes = [
    rows(`${target}=[r]`, 'M', className),
    rows(`${target}=[r],r`, 'M', className, stepping),
    rows(`${target}=[r],s9`, 'M', className, stepping),
  ];
  return (mnemonic, execute, traits) => modes.map((row) => row(mnemonic, execute, traits));
}

function generalLoads(): Form[] {
  const load = addressingModes('r', 'load');
  const filled = general(8, (access) => USER_NATS.shrU(spillBit(access)).narrow().and(1));
  const ordinary = plain(general(8), false);
  return [
    ...([1, 2, 4, 8] as const).flatMap((size) =>
      VARIANTS.flatMap(([suffix, semantics, traits]) => load(`ld${size}${suffix}`, semantics(general(size)), traits)),
    ),
    ...load('ld8.fill', plain(filled, false), { reads: [APPLICATION.unat] }),
    // The symbol is only a hint to the linker.
    rows('r=[r],address', 'M', 'load')('ld8.mov', (x) => ordinary(x.withOperands(2))),
  ];
}

function floatingLoads(): Form[] {
  const load = addressingModes('f', 'float_load');
  const pairs = (['s', 'd', '8'] as const).flatMap((letter) => {
    const to = pair(MEMORY_FORMATS[letter]);
    const modes = [
      rows('f,f=[r]', 'M', 'pair_load'),
      rows(`f,f=[r],${to.size}..${to.size}`, 'M', 'pair_load', { increments: true }),
    ];
    return VARIANTS.flatMap(([suffix, semantics, traits]) =>
      modes.map((row) => row(`ldfp${letter}${suffix}`, semantics(to), traits)),
    );
  });
  const singles = (['s', 'd', '8', 'e'] as const).flatMap((letter) =>
    VARIANTS.flatMap(([suffix, semantics, traits]) =>
      load(`ldf${letter}${suffix}`, semantics(floating(MEMORY_FORMATS[letter])), traits),
    ),
  );
  return [...pairs, ...singles, ...load('ldf.fill', plain(floating(MEMORY_FORMATS.spill), false))];
}

function checks(): Form[] {
  const checkAdvanced =
    (clears: boolean): Semantics =>
    (x) => [
      evictUnderStress(x),
      when(hasEntry(x.record(0)).isZero(), x.jump(1)),
      clears ? removeEntry(x.record(0)) : undefined,
    ];
  const checkGeneral: Semantics = (x) => {
    const code = when(x.nat(0), x.jump(1));
    if (x.site.isCertain) x.registers.learnNotNat(x.register(0));
    return code;
  };
  const check = (pattern: string, slots: string) => rows(pattern, slots, 'check', { flow: 'conditional' });
  return [
    check('r,address', 'MI')('chk.s', checkGeneral),
    check('r,address', 'M')('chk.s.m', checkGeneral),
    check('r,address', 'I')('chk.s.i', checkGeneral),
    ...['chk.s', 'chk.s.m'].map((name) =>
      check('f,address', 'M')(name, (x) => when(isNatValue(x.record(0)), x.jump(1))),
    ),
    ...['r', 'f'].flatMap((kind) => {
      const row = rows(`${kind},address`, 'M', 'check_advanced', { flow: 'conditional', speculation: 'names-entry' });
      const invalidate = rows(kind, 'M', 'system', { speculation: 'names-entry' });
      return [
        row('chk.a.nc', checkAdvanced(false)),
        row('chk.a.clr', checkAdvanced(true)),
        invalidate('invala.e', (x) => removeEntry(x.record(0))),
      ];
    }),
    rows('', 'M', 'system')('invala', () => ALAT_VALID.set(0)),
  ];
}

const prefetch: Semantics = (x) => {
  const access = x.access(0, 1, false);
  const fill = x.accessed('prefetch', access, 1);
  return [fill && [access.locate, when(access.isInvalid.or(x.nat(0)).isZero(), fill)], increment(x, 0, 0)];
};

function prefetches(): Form[] {
  const modes = [
    rows('[r]', 'M', 'prefetch'),
    ...['[r],r', '[r],s9'].map((pattern) => rows(pattern, 'M', 'prefetch', { increments: true })),
  ];
  return modes.flatMap((row) => [
    row('lfetch', prefetch),
    row('lfetch.fault', (x) => [x.demand(x.access(0, 1, false), 0, 1, false), prefetch(x)]),
  ]);
}

export const loadForms = (): Form[] => [...generalLoads(), ...floatingLoads(), ...checks(), ...prefetches()];
