/** Calls and cycles by function, kept with a shadow call stack that follows tail calls and `longjmp`. */
import type { FunctionStatistics } from './simulator.js';
import {
  CALL_BYTES,
  CALL_DEPTH,
  CALL_STACK,
  CLOCK,
  CURRENT_FUNCTION,
  FUNCTION_BYTES,
  FUNCTION_ENTERED_AT,
  FUNCTION_TABLE,
  MAX_CALL_DEPTH,
  POINT_BYTES,
  POINT_TABLE,
  TICKS_PER_CYCLE,
  TRANSFER,
  TRANSFERS,
} from './state.js';
import { type Code, FALSE, Label, longAt, loop, routine, select, type Value, when, wordAt } from './wasm/code.js';
import type { Workspace } from './wasm/workspace.js';

/** A function is named by the address of its record. `total` has the clock subtracted while it is active. */
const FIELDS = { calls: 0, self: 8, total: 16, active: 24, entry: 28 } as const;
const FUNCTION_OF_POINT = POINT_TABLE + 4;
/** A frame holds the callee, then the caller, or this for a tail call. */
const NO_CALLER = 0;

export interface ProfiledFunction {
  readonly name: string;
  readonly entry: number;
}

export const functionAt = (point: Value): Value => wordAt(FUNCTION_OF_POINT, point.mul(POINT_BYTES));

const frame = (field: number) => wordAt(CALL_STACK + field, CALL_DEPTH.mul(CALL_BYTES));

function push(callee: Value, caller: Value): Code {
  const [active, total] = [wordAt(FIELDS.active, callee), longAt(FIELDS.total, callee)];
  return when(CALL_DEPTH.ltU(MAX_CALL_DEPTH), [
    frame(0).set(callee),
    frame(4).set(caller),
    CALL_DEPTH.increase(1),
    when(active.isZero(), total.set(total.sub(CLOCK))),
    active.increase(1),
  ]);
}

/** Pops frames up to and including one that was called from `target`. The entry point's frame stays. */
function unwindTo(target: Value): Code {
  const again = new Label();
  const active = wordAt(FIELDS.active, frame(0));
  const pop = [
    CALL_DEPTH.increase(-1),
    active.increase(-1),
    when(active.isZero(), longAt(FIELDS.total, frame(0)).increase(CLOCK)),
  ];
  return loop(again, when(CALL_DEPTH.gtU(1), [pop, again.jumpIf(frame(4).ne(target))]));
}

/** Runs before a trace that was reached by a call or a return, or from another function. */
export const ENTER_FUNCTION = routine(['i32'], undefined, (scope, point) => {
  const target = scope.local('i32');
  const isCall = TRANSFER.eq(TRANSFERS.call);
  return [
    target.set(functionAt(point)),
    longAt(FIELDS.self, CURRENT_FUNCTION).increase(CLOCK.sub(FUNCTION_ENTERED_AT)),
    FUNCTION_ENTERED_AT.set(CLOCK),
    when(TRANSFER.eq(TRANSFERS.return), unwindTo(target), [
      when(isCall.or(point.eq(wordAt(FIELDS.entry, target))), longAt(FIELDS.calls, target).increase(1)),
      when(
        isCall.or(wordAt(FIELDS.active, target).isZero()),
        push(target, select(isCall, CURRENT_FUNCTION, NO_CALLER)),
      ),
    ]),
    CURRENT_FUNCTION.set(target),
    TRANSFER.set(TRANSFERS.jump),
  ];
});

const recordOf = (index: number): number => FUNCTION_TABLE + index * FUNCTION_BYTES;

export class Profile {
  private readonly functions: readonly ProfiledFunction[];

  /** The functions are in order of address. Also marks every point as not yet translated. */
  constructor(
    private readonly workspace: Workspace,
    named: readonly ProfiledFunction[],
    private readonly pointCount: number,
  ) {
    this.functions = [{ name: '(unnamed code)', entry: 0 }, ...named];
    const { bytes, view } = workspace;
    bytes.fill(0, FUNCTION_TABLE, recordOf(this.functions.length));
    bytes.fill(0, POINT_TABLE, POINT_TABLE + (pointCount + 1) * POINT_BYTES);
    for (const [index, { entry }] of this.functions.entries()) {
      view.setUint32(recordOf(index) + FIELDS.entry, entry, true);
      const end = this.functions[index + 1]?.entry ?? pointCount + 1;
      for (let point = entry; point < end; point++) {
        view.setUint32(FUNCTION_OF_POINT + point * POINT_BYTES, recordOf(index), true);
      }
    }
    view.setUint32(CURRENT_FUNCTION.offset, recordOf(0), true);
    view.setUint32(TRANSFER.offset, TRANSFERS.call, true);
  }

  private depthsOf(name: string): number[] {
    return this.functions.flatMap((func, index) => (func.name === name ? [recordOf(index) + FIELDS.active] : []));
  }

  /** Whether a function of this name is on the call stack. */
  isActive(name: string): Value {
    return this.depthsOf(name).reduce((any: Value, depth) => any.or(wordAt(depth)), FALSE);
  }

  /** The same question, for JavaScript to ask while the program runs. */
  watch(name: string): () => boolean {
    const depths = this.depthsOf(name);
    return () => depths.some((depth) => this.workspace.view.getUint32(depth, true) > 0);
  }

  private indexAt(point: number): number {
    const record = this.workspace.view.getUint32(FUNCTION_OF_POINT + point * POINT_BYTES, true);
    return (record - FUNCTION_TABLE) / FUNCTION_BYTES;
  }

  nameAt(point: number): string {
    return this.functions[this.indexAt(point)].name;
  }

  /** The points of the function around one. */
  extentAt(point: number): [start: number, end: number] {
    const index = this.indexAt(point);
    return [this.functions[index].entry, this.functions[index + 1]?.entry ?? this.pointCount];
  }

  /** For the functions that ran. Static functions with one name are added together. */
  statistics(cycles: number): Record<string, FunctionStatistics> {
    const { view } = this.workspace;
    const long = (offset: number): number => Number(view.getBigInt64(offset, true));
    const byName = new Map<string, FunctionStatistics>();
    for (const [index, { name }] of this.functions.entries()) {
      const record = recordOf(index);
      const isCurrent = view.getUint32(CURRENT_FUNCTION.offset, true) === record;
      const unfinished = isCurrent ? cycles - long(FUNCTION_ENTERED_AT.offset) / TICKS_PER_CYCLE : 0;
      const self = long(record + FIELDS.self) / TICKS_PER_CYCLE + unfinished;
      // An out-of-order core can run a whole function while an earlier instruction waits.
      if (self === 0 && long(record + FIELDS.calls) === 0) continue;
      const isActive = view.getUint32(record + FIELDS.active, true) > 0;
      const { calls = 0, cycles: total = 0, selfCycles = 0 } = byName.get(name) ?? {};
      byName.set(name, {
        calls: calls + long(record + FIELDS.calls),
        cycles: total + long(record + FIELDS.total) / TICKS_PER_CYCLE + (isActive ? cycles : 0),
        selfCycles: selfCycles + self,
      });
    }
    return Object.fromEntries(byName);
  }
}
