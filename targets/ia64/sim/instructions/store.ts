/** Stores and semaphores. With one processor, every access is already ordered and atomic. */
import type { Access } from '../../../../src/sim/guest-memory.js';
import { type AccessSize, type Code, FALSE, i64, type Value, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import { type Context, explainNat } from '../context.js';
import { isNatValue, MEMORY_FORMATS } from '../float/transfer.js';
import { type Form, rows, type Semantics, type Traits } from '../form.js';
import { numberOf } from '../instruction.js';
import { APPLICATION } from '../registers.js';
import { removeOverlapping } from '../state/alat.js';
import { fixedRecord } from '../state/layout.js';
import { increment, spillBit, USER_NATS } from './load.js';

const SIZES = [1, 2, 4, 8] as const;

const snoop = (x: Context, access: Access, size: number): Code =>
  x.run.usesAlat ? removeOverlapping(access.offset, size) : undefined;

function store(size: number, write: (x: Context, access: Access) => Code): Semantics {
  return (x) => {
    const access = x.access(0, size, true);
    return [
      x.demand(access, 0, size, true),
      write(x, access),
      x.accessed('stores', access, size),
      snoop(x, access, size),
      increment(x, 0, 1),
    ];
  };
}

function spill(x: Context, access: Access): Code {
  const others = USER_NATS.and(i64(1).shl(spillBit(access)).not());
  return [access.cell(8).set(x.value(1)), USER_NATS.set(others.or(x.nat(1).wide().shl(spillBit(access))))];
}

function stores(
  source: 'r' | 'f',
  className: string,
): (mnemonic: string, execute: Semantics, traits?: Traits) => Form[] {
  const modes = [rows(`[r]=${source}`, 'M', className), rows(`[r]=${source},s9`, 'M', className, { increments: true })];
  return (mnemonic, execute, traits) => modes.map((row) => row(mnemonic, execute, traits));
}

function generalStores(): Form[] {
  const forms = stores('r', 'store');
  return [
    ...SIZES.flatMap((size) =>
      forms(
        `st${size}`,
        store(size, (x, access) => [x.consume(1), access.cell(size).set(x.value(1))]),
      ),
    ),
    // Spills in one group may share ar.unat, so it counts as read.
    ...forms('st8.spill', store(8, spill), { reads: [APPLICATION.unat] }),
  ];
}

function floatingStores(): Form[] {
  const forms = stores('f', 'float_store');
  return Object.entries(MEMORY_FORMATS).flatMap(([name, format]) => {
    const execute = store(format.size, (x, access) => [
      name === 'spill' ? undefined : x.faultIf(isNatValue(x.record(1)), SIGNALS.SIGILL, explainNat(x.register(1))),
      format.store(x.record(1), access),
    ]);
    return forms(name === 'spill' ? 'stf.spill' : `stf${name}`, execute);
  });
}

/** `update` makes the code that may store, given the old value and a way to store. */
function semaphore(
  size: AccessSize,
  update: (x: Context, old: Value, write: (value: Value) => Code) => Code,
): Semantics {
  return (x) => {
    const access = x.access(1, size, true);
    const old = x.site.temporary('i64');
    const write = (value: Value): Code => [access.cell(size).set(value), snoop(x, access, size)];
    return [
      x.demand(access, 1, size, true),
      x.consume(2),
      old.set(access.cell(size)),
      update(x, old, write),
      x.set(0, old, FALSE),
      x.accessed('integers', access, size),
      x.accessed('stores', access, size),
    ];
  };
}

function semaphores(): Form[] {
  const exchange = rows('r=[r],r', 'M', 'semaphore');
  const compareAndExchange = rows('r=[r],r,arm', 'M', 'semaphore', {
    check: (operands) => (operands[3].register === APPLICATION.ccv ? undefined : 'the last operand must be ar.ccv'),
  });
  const fetchAndAdd = rows('r=[r],s6', 'M', 'semaphore', {
    check: ([, , step]) =>
      [1, 4, 8, 16].includes(Math.abs(numberOf(step))) ? undefined : 'the step is ±1, ±4, ±8 or ±16',
  });
  const expected = fixedRecord(APPLICATION.ccv).value;
  return [
    ...SIZES.map((size) =>
      exchange(
        `xchg${size}`,
        semaphore(size, (x, _, write) => write(x.value(2))),
      ),
    ),
    ...SIZES.map((size) =>
      compareAndExchange(
        `cmpxchg${size}`,
        semaphore(size, (x, old, write) => when(old.eq(expected), write(x.value(2)))),
      ),
    ),
    ...([4, 8] as const).map((size) =>
      fetchAndAdd(
        `fetchadd${size}`,
        semaphore(size, (x, old, write) => write(old.add(x.value(2)))),
      ),
    ),
    ...['mf', 'mf.a', 'fwb', 'srlz.d', 'srlz.i', 'sync.i'].map((name) =>
      rows('', 'M', 'system')(name, () => undefined),
    ),
    ...['fc', 'fc.i'].map((name) =>
      rows('r', 'M', 'system')(name, (x) => x.demand(x.access(0, 1, false), 0, 1, false)),
    ),
  ];
}

export const storeForms = (): Form[] => [...generalStores(), ...floatingStores(), ...semaphores()];
