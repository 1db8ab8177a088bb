/** Branches: plain, calls and returns with their frames, and the counted and modulo-scheduled loops. */
import { Trap } from '../../../../src/sim/trace.js';
import { type Code, call, give, i32, i64, routine, select, type Value, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import type { Context, Run } from '../context.js';
import { type Form, rows, type Semantics, type Traits } from '../form.js';
import { fillPenalty } from '../penalties.js';
import { APPLICATION, LAST_PREDICATE, MAX_FRAME, ROTATING_FLOATS, ROTATING_PREDICATES } from '../registers.js';
import {
  BUNDLE_BYTES,
  FLOAT_ROTATION,
  FRAME,
  FRAME_BASE,
  FRAME_FIELDS,
  fixedRecord,
  GENERAL_ROTATION,
  PREDICATE_ROTATION,
  RECORD_SHIFT,
  ROTATIONS,
  STORED_UP_TO,
} from '../state/layout.js';

const [PFS, LC, EC] = [APPLICATION.pfs, APPLICATION.lc, APPLICATION.ec].map((register) => fixedRecord(register).value);

/** Bit positions in `ar.pfs`, after the frame's sizes. */
const SAVED = { generalRotation: 18, floatRotation: 25, predicateRotation: 32, epilogueCount: 52 } as const;
const USER_LEVEL = 3n << 62n;

const PUSH_FRAME = routine([], undefined, (scope) => {
  const locals = scope.local('i32');
  const rotations = GENERAL_ROTATION.wide()
    .shl(SAVED.generalRotation)
    .or(FLOAT_ROTATION.wide().shl(SAVED.floatRotation))
    .or(PREDICATE_ROTATION.wide().shl(SAVED.predicateRotation));
  return [
    PFS.set(rotations.or(FRAME).or(EC.shl(SAVED.epilogueCount)).or(USER_LEVEL)),
    locals.set(FRAME.bits(FRAME_FIELDS.locals, 7)),
    FRAME_BASE.increase(locals.shl(RECORD_SHIFT)),
    FRAME.set(FRAME.bits(FRAME_FIELDS.size, 7).sub(locals)),
    ROTATIONS.set(0),
  ];
});

const OUTCOMES = { restored: 0, stored: 1, invalid: 2 } as const;

const POP_FRAME = routine([], 'i32', () => {
  const field = (position: number, length: number): Value => PFS.bits(position, length).narrow();
  const [size, locals] = [field(FRAME_FIELDS.size, 7), field(FRAME_FIELDS.locals, 7)];
  const rotating = field(FRAME_FIELDS.rotating, 4).shl(3);
  const [general, float, predicate] = [
    field(SAVED.generalRotation, 7),
    field(SAVED.floatRotation, 7),
    field(SAVED.predicateRotation, 6),
  ];
  const hasBadSize = size.gtU(MAX_FRAME).or(locals.gtU(size)).or(rotating.gtU(size));
  const hasBadRotation = general
    .geU(rotating)
    .and(general.ne(0))
    .or(float.geU(ROTATING_FLOATS))
    .or(predicate.geU(ROTATING_PREDICATES));
  return [
    when(hasBadSize.or(hasBadRotation), give(i32(OUTCOMES.invalid))),
    FRAME.set(field(0, SAVED.generalRotation)),
    ROTATIONS.set(general.or(float.shl(8)).or(predicate.shl(16))),
    EC.set(PFS.bits(SAVED.epilogueCount, 6)),
    FRAME_BASE.set(FRAME_BASE.sub(locals.shl(RECORD_SHIFT))),
    FRAME_BASE.ltU(STORED_UP_TO),
  ];
});

function finishReturn({ registerStack }: Run, outcome: bigint): void {
  if (Number(outcome) === OUTCOMES.invalid) throw new Trap(SIGNALS.SIGILL, 'ar.pfs does not describe a frame');
  registerStack.reloadFrame();
}

const callTo: Semantics = (x) => {
  const { check, jump } = x.target(1);
  return [check, x.record(0).value.set(x.site.address + BigInt(BUNDLE_BYTES)), call(PUSH_FRAME), jump('call')];
};

const returnTo: Semantics = (x) => {
  const { check, jump } = x.target(0);
  const outcome = x.site.temporary('i32');
  return [
    check,
    outcome.set(call(POP_FRAME)),
    when(outcome, x.perform(finishReturn, outcome)),
    fillPenalty(x.site.trace.probe),
    jump('return'),
  ];
};

/**
 * One step of a software pipeline: a kernel iteration while `inKernel`, and then the epilogue's. The branch of a `top`
 * is taken while the loop goes on, and that of an `exit` when it ends.
 */
function pipelineStep(x: Context, isCounted: boolean, isTop: boolean): Code {
  const [inKernel, goesOn] = [x.site.temporary('i32'), x.site.temporary('i32')];
  const { predicates } = x.registers;
  const stage = x.registers.predicateMask(LAST_PREDICATE);
  const cleared = predicates.and(stage.not());
  return [
    inKernel.set(isCounted ? LC.ne(0) : x.registers.predicate(x.statement.guard)),
    goesOn.set(inKernel.or(EC.gtU(1))),
    predicates.set(isCounted ? cleared.or(select(inKernel, stage, i64(0))) : cleared),
    when(inKernel.or(EC.ne(0)), [
      when(inKernel, isCounted ? LC.increase(-1) : [], EC.increase(-1)),
      x.registers.rotate(),
    ]),
    when(isTop ? goesOn : goesOn.isZero(), x.jump(0)),
  ];
}

function loops(): Form[] {
  const { lc, ec } = APPLICATION;
  const row = rows('address', 'B', 'branch', { flow: 'loop' });
  const counted: Traits = { reads: [lc, ec], writes: [lc, ec, LAST_PREDICATE], isBarrier: true, refusesGuard: true };
  const conditional: Traits = { reads: [ec], writes: [ec, LAST_PREDICATE], isBarrier: true, testsGuard: true };
  return [
    row('br.cloop', (x) => when(LC.ne(0), [LC.increase(-1), x.jump(0)]), {
      reads: [lc],
      writes: [lc],
      refusesGuard: true,
    }),
    row('br.ctop', (x) => pipelineStep(x, true, true), counted),
    row('br.cexit', (x) => pipelineStep(x, true, false), counted),
    row('br.wtop', (x) => pipelineStep(x, false, true), conditional),
    row('br.wexit', (x) => pipelineStep(x, false, false), conditional),
  ];
}

export function branchForms(): Form[] {
  const jump: Semantics = (x) => x.jump(0);
  const [jumping, calling]: Traits[] = [{ flow: 'jump' }, { flow: 'call', writes: [APPLICATION.pfs] }];
  const clearRotation = rows('', 'B', 'branch', { isBarrier: true, refusesGuard: true });
  return [
    rows('address', 'B', 'branch', jumping)('br', jump),
    rows('address', 'L', 'branch', jumping)('brl', jump),
    rows('b', 'B', 'indirect', jumping)('br', jump),
    rows('b=address', 'B', 'branch', calling)('br.call', callTo),
    rows('b=address', 'L', 'branch', calling)('brl.call', callTo),
    rows('b=b', 'B', 'indirect', calling)('br.call', callTo),
    rows('b', 'B', 'return', jumping)('br.ret', returnTo, { reads: [APPLICATION.pfs] }),
    ...loops(),
    clearRotation('clrrrb', (x) => [ROTATIONS.set(0), x.registers.loadFrame()]),
    clearRotation('clrrrb.pr', (x) => [PREDICATE_ROTATION.set(0), x.registers.loadFrame()]),
    ...['address,address', 'b,address'].map((pattern) => rows(pattern, 'B', 'nop')('brp', undefined)),
  ];
}
