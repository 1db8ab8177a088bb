/** Loads, stores, their speculative forms and the checks. Accesses are naturally aligned. */
import { type Access, hex } from '../../../../src/sim/guest-memory.js';
import { oneInFour } from '../../../../src/sim/random.js';
import { type AccessSize, type Code, type Local, type Value, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import { addEntry, hasEntry, removeEntry, removeOverlapping } from '../alat.js';
import type { Context, VliwForm } from '../context.js';
import type { Traits } from '../instruction.js';
import { inEachLane, LaneContext, vectorForm } from '../lanes.js';
import { isConstant, TAGS } from '../registers.js';
import { form } from './integer.js';

/** A spilled register's tag lies this far after its address, for each lane that is spilled. */
const TAG_OFFSET = 8;

interface Width {
  /** Absent for a whole integer register. */
  readonly bytes?: AccessSize;
  readonly file: 'r' | 'f';
  readonly isSigned?: boolean;
}

interface Located extends Access {
  readonly size: AccessSize;
  readonly address: Local;
  readonly isMisaligned: Value;
}

const sizeOf = (x: Context, { bytes }: Width): AccessSize => bytes ?? (x.run.wordBits === 32 ? 4 : 8);

function locate(x: Context, width: Width, writing: boolean, extent = 0): Located {
  const size = sizeOf(x, width);
  const address = x.site.temporary('i64');
  const access = x.run.memory.access(address, Math.max(size, extent), writing, x.site.temporary('i64'));
  return { ...access, size, address, isMisaligned: address.and(size - 1).ne(0) };
}

function check(x: Context, { address, size, isInvalid, isMisaligned, ...access }: Located, writing: boolean): Code {
  const unsigned = (value: bigint): bigint => BigInt.asUintN(x.run.wordBits, value);
  const misaligned = (value: bigint): string =>
    `${writing ? 'write' : 'read'} of ${size} bytes at misaligned address ${hex(value)}`;
  return [
    address.set(x.source(1)),
    access.locate,
    x.faultIf(
      isInvalid,
      SIGNALS.SIGSEGV,
      (value) => x.run.memory.describeBadAccess(unsigned(value), size, writing),
      address,
    ),
    size > 1 ? x.faultIf(isMisaligned, SIGNALS.SIGBUS, misaligned, address) : undefined,
  ];
}

/** Tells the caches and the core of an access that has been made. */
function accessed(x: Context, { offset, size }: Located, kind: 'stores' | Width['file']): Code {
  const served = kind === 'stores' ? kind : kind === 'f' ? 'floats' : 'integers';
  return x.site.trace.probe?.access({ kind: served, offset, bytes: size });
}

function loaded({ cell, size }: Located, { isSigned }: Width): Value {
  return isSigned ? cell(size).signedBits(0, 8 * size) : cell(size);
}

/** The step is read before the load writes its destination, which may be the same register. */
function stepping(x: Context, access: Code): Code {
  if (x.instruction.operands.length < 3 || x instanceof LaneContext) return access;
  const stepped = x.site.temporary('i64');
  return [stepped.set(x.wrapped(x.read(x.register(1)).add(x.source(2)))), access, x.write(x.register(1), stepped)];
}

function load(x: Context, width: Width, { defers = false, advances = false }): Code {
  const access = locate(x, width, false);
  const dest = x.register(0);
  const entry =
    advances && !isConstant(dest) ? addEntry(x.site.registers.record(dest), access.offset, access.size) : undefined;
  const success = [x.write(dest, loaded(access, width)), entry, accessed(x, access, width.file)];
  if (!defers) return [x.consume(), stepping(x, [check(x, access, false), success])];
  const fails = x.deferred().or(access.isInvalid).or(access.isMisaligned);
  return [
    access.address.set(x.source(1)),
    access.locate,
    when(x.run.isStressed ? fails.or(oneInFour()) : fails, x.write(dest, 0, TAGS.deferred), success),
  ];
}

function store(x: Context, width: Width): Code {
  const access = locate(x, width, true);
  const forget = x.run.keepsTags ? removeOverlapping(access.offset, access.size) : undefined;
  const write = [access.cell(access.size).set(x.source(0)), forget, accessed(x, access, 'stores')];
  return [x.consume(), stepping(x, [check(x, access, true), write])];
}

/** From the address of the value, or of one lane of it. */
function tagOffset(x: Context, width: Width): number {
  return x instanceof LaneContext ? TAG_OFFSET * x.laneCount - x.lane * sizeOf(x, width) : TAG_OFFSET;
}

function spill(x: Context, width: Width): Code {
  const access = locate(x, width, true, tagOffset(x, width) + 1);
  return [
    x.consume([x.register(1)]),
    check(x, access, true),
    access.cell(access.size).set(x.source(0)),
    access.cell(1, tagOffset(x, width)).set(x.deferred([x.register(0)])),
    accessed(x, access, 'stores'),
  ];
}

function fill(x: Context, width: Width): Code {
  const access = locate(x, width, false, tagOffset(x, width) + 1);
  const tag = access.cell(1, tagOffset(x, width)).narrow().and(TAGS.deferred);
  const read = [x.write(x.register(0), loaded(access, width), tag), accessed(x, access, width.file)];
  return [x.consume(), check(x, access, false), read];
}

/** A form, and the one that reaches an element for each lane. */
function withWideForm(width: Width, scalar: VliwForm): VliwForm[] {
  const wide = (x: Context): Code => {
    const first = x.site.temporary('i64');
    return [first.set(x.source(1)), stepping(x, inEachLane(x, scalar.execute, { first, bytes: sizeOf(x, width) }))];
  };
  return [scalar, vectorForm(scalar, wide)];
}

function traitsOf({ bytes, file, isSigned }: Width, needs: Traits['needs'] = []): Traits {
  return {
    needs,
    tags: needs.length > 0,
    isLong: file === 'r' && (bytes === 8 || (bytes === 4 && isSigned === false)),
  };
}

function loads(mnemonic: string, width: Width): VliwForm[] {
  const [{ file }, className] = [width, width.file === 'f' ? ('fload' as const) : ('load' as const)];
  const speculative = (suffix: string, needs: Traits['needs'], how: Parameters<typeof load>[2]): VliwForm =>
    form(mnemonic + suffix, `${file}=m`, className, (x) => load(x, width, how), traitsOf(width, needs));
  return [
    ...withWideForm(
      width,
      form(mnemonic, `${file}=m+`, className, (x) => load(x, width, {}), traitsOf(width)),
    ),
    ...withWideForm(width, speculative('.s', ['speculation'], { defers: true })),
    speculative('.a', ['data-speculation'], { advances: true }),
    speculative('.sa', ['speculation', 'data-speculation'], { defers: true, advances: true }),
  ];
}

function stores(mnemonic: string, width: Width): VliwForm[] {
  const className = width.file === 'f' ? 'fstore' : 'store';
  return withWideForm(
    width,
    form(mnemonic, `=${width.file}m+`, className, (x) => store(x, width), traitsOf(width)),
  );
}

function checkAdvanced(x: Context): Code {
  const record = x.site.registers.record(x.register(0));
  const isKept = x.site.temporary('i32');
  return [
    isKept.set(x.run.isStressed ? hasEntry(record).and(oneInFour().isZero()) : hasEntry(record)),
    removeEntry(record),
    when(isKept.isZero(), x.leave(1)),
  ];
}

export function memoryForms(): VliwForm[] {
  const [word, double]: Width[] = [
    { file: 'r', isSigned: true },
    { file: 'f', bytes: 8 },
  ];
  const needs = ['speculation'] as const;
  return [
    ...([1, 2, 4, 8] as const).flatMap((bytes) => [
      ...loads(`ld${bytes}`, { file: 'r', bytes, isSigned: true }),
      ...(bytes < 8 ? loads(`ld${bytes}u`, { file: 'r', bytes, isSigned: false }) : []),
      ...stores(`st${bytes}`, { file: 'r', bytes }),
    ]),
    ...([4, 8] as const).flatMap((bytes) => [
      ...loads(`fld${bytes}`, { file: 'f', bytes }),
      ...stores(`fst${bytes}`, { file: 'f', bytes }),
    ]),
    ...[...loads('ld', word), ...loads('fld', double), ...stores('st', word), ...stores('fst', double)],
    ...withWideForm(
      word,
      form('st.spill', '=rm', 'store', (x) => spill(x, word), { needs }),
    ),
    ...withWideForm(
      double,
      form('fst.spill', '=fm', 'fstore', (x) => spill(x, double), { needs }),
    ),
    ...withWideForm(
      word,
      form('ld.fill', 'r=m', 'load', (x) => fill(x, word), { needs }),
    ),
    ...withWideForm(
      double,
      form('fld.fill', 'f=m', 'fload', (x) => fill(x, double), { needs }),
    ),
    form('chk.s', '=vi', 'check', (x) => when(x.deferred(), x.leave(1)), { needs, leaves: 'maybe', tags: true }),
    form('chk.a', '=vi', 'check', checkAdvanced, { needs: ['data-speculation'], leaves: 'maybe', tags: true }),
  ];
}
