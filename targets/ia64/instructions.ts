/** The instructions that epicc emits: one row each, with its slot, its timing class and its text. */
import type { Instruction } from '../../src/mcode/code-generator.js';
import { fileOf, type MachineOp } from '../../src/mcode/mcode.js';
import { required } from '../../src/support/diagnostics.js';
import { RAMP_UP_TEXT } from './ramp-up.js';

/** The slot that it needs: `A` and `MI` take an M or an I slot, and `L` takes the two last slots of a bundle. */
export type Unit = 'A' | 'MI' | 'M' | 'I' | 'F' | 'B' | 'L';

export interface Row extends Instruction {
  readonly unit?: Unit;
  /** `$d0` is a destination, `$s0` a source, `$t` the target, `$h` a branch hint, and `$u` is `.unc` where needed. */
  readonly text: string;
}

type Rows = Record<string, Row>;

function row(unit: Unit, operationClass: string, text: string, details: Partial<Instruction> = {}): Row {
  return { effect: 'pure', unit, operationClass, text, ...details };
}

/** Rows for instructions written `name dest = sources`. */
function plain(unit: Unit, operationClass: string, sources: number, names: string): Rows {
  const operands = Array.from({ length: sources }, (_, index) => `$s${index}`).join(', ');
  return Object.fromEntries(
    names.split(' ').map((name) => [name, row(unit, operationClass, `${name} $d0 = ${operands}`)]),
  );
}

function integerRows(): Rows {
  return {
    ...plain('A', 'alu', 1, 'mov'),
    ...plain('A', 'alu', 2, 'add adds addp4 sub and andcm or xor'),
    ...plain('A', 'alu', 3, 'shladd'),
    ...plain('L', 'long_move', 1, 'movl'),
    ...plain('I', 'extend', 1, 'sxt1 sxt2 sxt4 zxt1 zxt2'),
    ...plain('I', 'bit_field', 3, 'extr extr.u dep.z shrp'),
    ...plain('I', 'bit_field', 4, 'dep'),
    ...plain('I', 'media_shift', 2, 'shl shr shr.u'),
    ...plain('I', 'media_multiply', 1, 'popcnt'),
    ...plain('I', 'media_multiply', 2, 'pmpy2.r'),
    'mux1.rev': row('I', 'media_shift', 'mux1 $d0 = $s0, @rev'),
    'movl.fptr': row('L', 'long_move', 'movl $d0 = @fptr($s0)'),
    // Becomes an addition to the stack pointer once the frame is laid out.
    frameaddr: row('A', 'alu', ''),
    ramp: row('MI', 'alu', RAMP_UP_TEXT, { effect: 'effect' }),
  };
}

function multimediaRows(): Rows {
  return {
    ...plain('A', 'media_alu', 2, 'padd1 padd2 padd4 psub1 psub2 psub4'),
    ...plain('A', 'media_alu', 2, 'pcmp1.eq pcmp2.eq pcmp4.eq pcmp1.gt pcmp2.gt pcmp4.gt'),
    ...plain('I', 'media_shift', 2, 'pmin1.u pmax1.u pmin2 pmax2 psad1 pshl2 pshl4 pshr2 pshr4 pshr2.u pshr4.u'),
    ...plain('I', 'media_shift', 2, 'unpack1.l unpack2.l unpack4.l mix4.r mux2'),
    ...plain('I', 'media_multiply', 2, 'pmpy2.l'),
    ...plain('I', 'media_multiply', 3, 'pmpyshr2 pmpyshr2.u'),
    'mux1.brcst': row('I', 'media_shift', 'mux1 $d0 = $s0, @brcst'),
    'mux1.alt': row('I', 'media_shift', 'mux1 $d0 = $s0, @alt'),
    ...plain('F', 'float', 3, 'fpma fpms fpnma'),
    ...plain('F', 'float', 2, 'fpmpy fpnmpy'),
    ...plain('F', 'float_misc', 2, 'fpack fpmerge.s fpmerge.ns'),
  };
}

function compareRows(): Rows {
  const rows: Rows = {};
  const add = (name: string, unit: Unit, operationClass: string, parallel: boolean): void => {
    rows[name] = row(unit, operationClass, `${name}$u $d0, $d1 = $s0, $s1`, { complementary: true });
    for (const accumulates of parallel ? (['and', 'or'] as const) : []) {
      rows[`${name}.${accumulates}`] = row(unit, operationClass, `${name}.${accumulates} $d0, $d1 = $s0, $s1`, {
        accumulates,
      });
    }
  };
  for (const width of ['cmp', 'cmp4']) {
    for (const relation of 'eq ne lt le gt ge ltu leu gtu geu'.split(' ')) {
      add(`${width}.${relation}`, 'A', 'compare', !relation.endsWith('u'));
    }
  }
  for (const name of ['tbit.z', 'tbit.nz']) add(name, 'I', 'test_bit', true);
  for (const relation of 'eq neq lt le nlt nle unord ord'.split(' '))
    add(`fcmp.${relation}`, 'F', 'float_compare', false);
  return rows;
}

function floatRows(): Rows {
  const rows: Rows = {
    ...plain('F', 'float_misc', 2, 'fmerge.s fmerge.ns fmerge.se fmin fmax'),
    ...plain('F', 'float_convert', 1, 'fcvt.xf fcvt.fx.trunc fcvt.fxu.trunc fcvt.fx.trunc.s1 fcvt.fxu.trunc.s1'),
    ...plain('F', 'multiply', 3, 'xma.l xma.h xma.hu'),
    ...plain('M', 'setf', 1, 'setf.sig setf.exp setf.s setf.d'),
    ...plain('M', 'getf', 1, 'getf.sig getf.exp getf.s getf.d'),
    frsqrta: row('F', 'float_misc', 'frsqrta $d0, $d1 = $s0'),
  };
  // Status field 1 has the widest range and raises nothing, for the steps of division and square root.
  for (const field of ['', '.s1']) {
    rows[`frcpa${field}`] = row('F', 'float_misc', `frcpa${field} $d0, $d1 = $s0, $s1`);
    for (const precision of ['.s', '.d', '']) {
      const names = ['fma', 'fms', 'fnma'].map((name) => name + precision + field);
      Object.assign(rows, plain('F', 'float', 3, names.join(' ')), plain('F', 'float', 1, `fnorm${precision}${field}`));
    }
  }
  return rows;
}

/** A `+` after an opcode adds a post-increment, whose step is the last source. */
function memoryRows(): Rows {
  const rows: Rows = {};
  const load = (name: string, operationClass: string, details: Partial<Instruction> = {}): void => {
    const access = { effect: 'load', addresses: true, ...details } as const;
    rows[name] = row('M', operationClass, `${name} $d0 = [$s0]`, access);
    rows[`${name}+`] = row('M', operationClass, `${name} $d0 = [$s0], $s1`, { ...access, increments: true });
  };
  const store = (name: string, operationClass: string): void => {
    const access = { effect: 'store', addresses: true } as const;
    rows[name] = row('M', operationClass, `${name} [$s0] = $s1`, access);
    rows[`${name}+`] = row('M', operationClass, `${name} [$s0] = $s1, $s2`, { ...access, increments: true });
  };
  for (const kind of ['1', '2', '4', '8', 'fs', 'fd', 'fe', 'f8']) {
    const prefix = kind.startsWith('f') ? 'float_' : '';
    load(`ld${kind}`, `${prefix}load`);
    load(`ld${kind}.s`, `${prefix}load`, { deferring: true });
    load(`ld${kind}.a`, `${prefix}load`, { advanced: true });
    load(`ld${kind}.sa`, `${prefix}load`, { deferring: true, advanced: true });
    rows[`ld${kind}.c`] = row('M', `${prefix}load`, `ld${kind}.c.clr $d0 = [$s0]`, {
      effect: 'check',
      addresses: true,
    });
    store(`st${kind}`, `${prefix}store`);
  }
  for (const name of ['ldfps', 'ldfpd']) {
    const access = { effect: 'load', addresses: true } as const;
    rows[name] = row('M', 'pair_load', `${name} $d0, $d1 = [$s0]`, access);
    rows[`${name}+`] = row('M', 'pair_load', `${name} $d0, $d1 = [$s0], $s1`, { ...access, increments: true });
  }
  const atomic = { effect: 'fence', addresses: true } as const;
  for (const size of [1, 2, 4, 8]) {
    load(`ld${size}.acq`, 'load');
    store(`st${size}.rel`, 'store');
    rows[`cmpxchg${size}`] = row('M', 'semaphore', `cmpxchg${size}.acq $d0 = [$s0], $s1, ar.ccv`, atomic);
    rows[`xchg${size}`] = row('M', 'semaphore', `xchg${size} $d0 = [$s0], $s1`, atomic);
    if (size >= 4) rows[`fetchadd${size}`] = row('M', 'semaphore', `fetchadd${size}.acq $d0 = [$s0], $s1`, atomic);
  }
  load('ldf.fill', 'float_load');
  store('stf.spill', 'float_store');
  store('st8.spill', 'store');
  return {
    ...rows,
    lfetch: row('M', 'prefetch', 'lfetch [$s0]', { effect: 'effect', addresses: true }),
    mf: row('M', 'system', 'mf', { effect: 'fence' }),
    'chk.s': row('MI', 'check', 'chk.s $s0, $t', { effect: 'check' }),
    'chk.s.float': row('M', 'check', 'chk.s $s0, $t', { effect: 'check' }),
    'chk.a': row('M', 'check_advanced', 'chk.a.clr $s0, $t', { effect: 'check' }),
  };
}

function controlRows(): Rows {
  const stays = { effect: 'effect' } as const;
  const branch = { effect: 'branch' } as const;
  const counted = { effect: 'branch', counted: true } as const;
  return {
    jump: row('B', 'branch', 'br.cond$h $t', branch),
    loop: row('B', 'branch', '', counted),
    'br.cloop': row('B', 'branch', 'br.cloop.sptk.few $t', counted),
    'br.ctop': row('B', 'branch', 'br.ctop.sptk.few $t', counted),
    'br.wtop': row('B', 'branch', 'br.wtop.dptk.few $t', counted),
    'br.table': row('B', 'indirect', 'br.cond.dptk.many $s0', branch),
    'br.ret': row('B', 'return', 'br.ret.sptk.many b0', branch),
    'br.tail': row('B', 'branch', 'br.cond.sptk.many $s0', branch),
    'br.call': row('B', 'branch', 'br.call.sptk.many b0 = $s0', { effect: 'call' }),
    'br.call.indirect': row('B', 'indirect', 'br.call.sptk.many b0 = $s0', { effect: 'call' }),
    syscall: row('M', 'system', 'break.m 0x100000', { effect: 'call' }),
    'break.divide': row('M', 'system', 'break.m 1', stays),
    break: row('M', 'system', 'break.m 0', branch),
    alloc: row('M', 'alloc', 'alloc $d0 = ar.pfs, $s0, $s1, $s2, $s3', { ...stays, leads: true }),
    'mov.to': row('I', 'to_special', 'mov $d0 = $s0', stays),
    'mov.from': row('I', 'from_special', 'mov $d0 = $s0', stays),
    'mov.to.system': row('M', 'to_system', 'mov $d0 = $s0', stays),
    'mov.from.system': row('M', 'from_system', 'mov $d0 = $s0', stays),
    'mov.from.pr': row('I', 'from_special', 'mov $d0 = pr', stays),
    'mov.to.pr': row('I', 'to_special', 'mov pr = $s0, -1', stays),
    'clear.pr.rot': row('I', 'to_special', 'mov pr.rot = 0'),
    'mov.ec': row('I', 'to_special', 'mov $d0 = $s0'),
    // Memory that the stack gives up must not be touched afterwards.
    'add.sp': row('A', 'alu', 'add $d0 = $s0, $s1', { effect: 'fence' }),
    barrier: { effect: 'fence', text: '' },
    fallthrough: { effect: 'branch', text: '' },
    phi: { effect: 'pure', text: '' },
    select: { effect: 'pure', text: '' },
  };
}

const COPIES = {
  int: row('A', 'alu', 'mov $d0 = $s0'),
  float: row('F', 'float_misc', 'mov $d0 = $s0'),
  predicate: row('A', 'compare', '($s0) cmp.eq.unc $d0, p0 = r0, r0'),
} as const;

const ROWS: ReadonlyMap<string, Row> = new Map(
  Object.entries({
    ...integerRows(),
    ...multimediaRows(),
    ...compareRows(),
    ...floatRows(),
    ...memoryRows(),
    ...controlRows(),
  }),
);

export function hasOpcode(opcode: string): boolean {
  return ROWS.has(opcode);
}

export function rowOf(op: MachineOp): Row {
  return op.opcode === 'copy'
    ? COPIES[fileOf(op.dests[0])]
    : (ROWS.get(op.opcode) ?? required<Row>(undefined, op.opcode));
}
