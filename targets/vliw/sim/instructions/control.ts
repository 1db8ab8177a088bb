/** Branches, loops, system calls, and the saving of predicates. */
import { type Code, call, repeatWhile, routine, type Value, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import { type Context, INSTRUCTION_BYTES, type VliwForm } from '../context.js';
import type { Register } from '../instruction.js';
import { EPILOGUE_COUNT, hostArgument, LONG_AGO, LOOP_COUNT, offsetOf, RECORD_BYTES, recordAt } from '../registers.js';
import { form } from './integer.js';

const SYSCALL_OPERANDS = 5;

function callSubroutine(x: Context): Code {
  return x.leave(1, 'call', x.write(x.register(0), x.run.codeStart + BigInt(x.site.next * INSTRUCTION_BYTES)));
}

function systemCall(x: Context): Code {
  const { engine, view, wordBits } = x.run;
  const slots = Array.from({ length: SYSCALL_OPERANDS }, (_, index) => hostArgument(index));
  const serve = (): bigint => {
    const [number, ...args] = slots.map(({ offset }) => BigInt.asUintN(wordBits, view().getBigUint64(offset, true)));
    return BigInt.asIntN(wordBits, engine.syscall(Number(number), args));
  };
  const result = x.site.temporary('i64');
  return [
    x.consume(),
    slots.map((slot, index) => slot.set(x.source(index + 1))),
    result.set(x.callHost(serve)),
    x.result(result),
  ];
}

/** These two take the offset of a first record, and a count. */
const PACK = routine(['i32', 'i32'], 'i64', (scope, first, count) => {
  const bits = scope.local('i64');
  const { value } = recordAt(0, first.add(count.mul(RECORD_BYTES)));
  return [repeatWhile(count, [count.set(count.sub(1)), bits.set(bits.shl(1).or(value.and(1)))]), bits];
});

const UNPACK = routine(['i32', 'i32', 'i64', 'i64', 'i64'], undefined, (_, place, count, bits, truth, ready) => {
  const { value, stamp } = recordAt(0, place);
  const next = [bits.set(bits.shrU(1)), place.set(place.add(RECORD_BYTES)), count.set(count.sub(1))];
  return repeatWhile(count, [value.set(bits.and(1).mul(truth)), stamp.set(ready), next]);
});

/** The predicates of one word that stand still. */
function predicateWord(x: Context, index: number): [offset: number, count: number] {
  const { firstRotating } = x.site.registers.file('p');
  const first = Math.min(firstRotating, Math.max(0, Number(x.constant(index))) * x.run.wordBits);
  return [
    offsetOf({ kind: 'p', number: first, cluster: x.instruction.cluster }),
    Math.min(x.run.wordBits, firstRotating - first),
  ];
}

function restorePredicates(x: Context): Code {
  x.site.trace.scoreboard.forget();
  return [x.consume(), call(UNPACK, ...predicateWord(x, 1), x.source(0), x.everyLane, x.site.resultStamp())];
}

function count(x: Context): Value {
  return x.source(0).bits(0, x.run.wordBits);
}

/** The first rotating predicate of each cluster. */
function fedPredicates({ run, site }: Context): Register[] {
  const number = site.registers.file('p').firstRotating;
  return Array.from({ length: run.machine.clusters?.count ?? 1 }, (_, cluster) => ({ kind: 'p', number, cluster }));
}

function beginKernel(x: Context): Code {
  const { rotating } = x.site.registers.file('p');
  return [
    EPILOGUE_COUNT.set(count(x)),
    fedPredicates(x).map((first) => call(UNPACK, offsetOf(first), rotating, 0, 0, LONG_AGO)),
  ];
}

/** Rotates, feeds the first rotating predicate, and goes round again while `goesOn` holds or the epilogue lasts. */
function kernelBranch(x: Context, goesOn: Value, feeds: boolean, target: number): Code {
  const { registers, trace } = x.site;
  const again = x.site.temporary('i32');
  const fed = fedPredicates(x);
  const rotation = [again.set(goesOn), registers.rotate(), fed.map((one) => registers.locate(one))];
  trace.scoreboard.forget();
  return [
    rotation,
    fed.map((one) => [x.write(one, feeds ? again : 0), registers.record(one).stamp.set(LONG_AGO)]),
    when(again, feeds ? LOOP_COUNT.increase(-1) : undefined, [
      again.set(EPILOGUE_COUNT.gtU(1)),
      when(EPILOGUE_COUNT.ne(0), EPILOGUE_COUNT.increase(-1)),
    ]),
    when(again, x.leave(target)),
  ];
}

export function controlForms(): VliwForm[] {
  const needs = ['rotation'] as const;
  const kernel = { needs, leaves: 'maybe', rotates: true } as const;
  return [
    form('nop', '=+', undefined, () => undefined),
    form('wait', '=', undefined, () => undefined),
    form('jmp', '=i', 'branch', (x) => x.leave(0), { leaves: 'always' }),
    form('jmpr', '=r', 'branch_register', (x) => x.leave(0), { leaves: 'always' }),
    form('jr', '=r', 'branch_register', (x) => x.leave(0, 'return'), { leaves: 'always' }),
    form('jsr', 'r=i', 'call', callSubroutine, { leaves: 'always', links: true }),
    form('jsrr', 'r=r', 'call_register', callSubroutine, { leaves: 'always', links: true }),
    form('trap', '=', 'branch', (x) => x.fault(SIGNALS.SIGILL, () => 'trap'), { leaves: 'always' }),
    form('native', 'r=rrrrr', 'native', systemCall),
    form('spr', 'r=i', 'spr', (x) => x.result(x.wrapped(call(PACK, ...predicateWord(x, 1))))),
    form('rpr', '=ri', 'rpr', restorePredicates),
    form('ramp', '=ii', 'move', () => undefined, { needs: ['ramp-up'] }),
    form('setlc', '=s', 'move', (x) => [x.consume(), LOOP_COUNT.set(count(x))], { needs }),
    form('setec', '=i', 'move', beginKernel, { needs }),
    form('brloop', '=i', 'loop', (x) => when(LOOP_COUNT.ne(0), [LOOP_COUNT.increase(-1), x.leave(0)]), {
      needs,
      leaves: 'maybe',
    }),
    form('brtop', '=i', 'loop', (x) => kernelBranch(x, LOOP_COUNT.ne(0), true, 0), kernel),
    form('brwtop', '=pi', 'loop', (x) => kernelBranch(x, x.source(0).narrow(), false, 1), kernel),
  ];
}
