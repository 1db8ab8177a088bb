/** Vector operations: a scalar instruction's semantics, once for each lane. A register has one tag for all its lanes. */
import {
  type Operand as Argument,
  type Code,
  coerce,
  i64,
  type Local,
  type Value,
  when,
} from '../../../src/sim/wasm/code.js';
import { Context, type VliwForm, type VliwInstruction } from './context.js';
import { effectsOf, type Register } from './instruction.js';
import { isConstant, laneOf } from './registers.js';

/** One bit for each lane that an instruction acts in, where its guard lets it. */
export function lanesInUse({ form, lanes }: VliwInstruction, laneCount: number): number {
  return form.lanes === 'each' ? (lanes ?? 2 ** laneCount - 1) : 1;
}

/** 1 where a guard, given as its record holds it, lets an instruction act in any lane. */
export function letsAct(guard: Value, instruction: VliwInstruction, laneCount: number): Value {
  return laneCount === 1 ? guard.narrow() : guard.narrow().and(lanesInUse(instruction, laneCount)).ne(0);
}

/** Where the lanes of a wide access lie. */
export interface Elements {
  readonly first: Value;
  readonly bytes: number;
}

export class LaneContext extends Context {
  constructor(
    whole: Context,
    readonly lane: number,
    private readonly tags: Local,
    private readonly elements?: Elements,
  ) {
    super(whole.run, whole.instruction, whole.site);
  }

  override read(register: Register): Value {
    return super.read({ ...register, lane: this.lane });
  }

  override source(index: number): Value {
    if (!this.elements || this.instruction.operands[index].kind !== 'memory') return super.source(index);
    return this.wrapped(this.elements.first.add(this.lane * this.elements.bytes));
  }

  override write(register: Register, value: Argument, tag: Argument = 0): Code {
    if (isConstant(register)) return undefined;
    const record = this.site.registers.record(register);
    if (register.kind === 'p') {
      const others = record.value.and(~(1 << this.lane));
      return record.value.set(others.or(coerce('i64', value).shl(this.lane)));
    }
    return [laneOf(record, this.lane).set(value), this.run.keepsTags ? this.tags.set(this.tags.or(tag)) : undefined];
  }
}

/** Runs only where some lane acts. Tags change last, because a destination may also be a source. */
export function inEachLane(x: Context, execute: (lane: LaneContext) => Code, elements?: Elements): Code {
  const { instruction, site, laneCount } = x;
  const { guard, form } = instruction;
  const inUse = lanesInUse(instruction, laneCount);
  const isMasked = guard !== undefined && !isConstant(guard);
  const [mask, tags] = [site.temporary('i64'), site.temporary('i32')];
  const lanes = Array.from({ length: laneCount }, (_, lane) => {
    if (!((inUse >> lane) & 1)) return undefined;
    const code = execute(new LaneContext(x, lane, tags, elements));
    return isMasked ? when(mask.narrow().and(1 << lane), code) : code;
  });
  const finish = (result: Register): Code => {
    const { value, tag } = site.registers.record(result);
    if (result.kind === 'p') return form.clears ? value.set(value.and(mask)) : undefined;
    return x.run.keepsTags ? tag.set(tags) : undefined;
  };
  return [
    mask.set(isMasked ? site.registers.record(guard).value.and(inUse) : i64(inUse)),
    tags.set(0),
    lanes,
    effectsOf(instruction).results.map((result) => (isConstant(result) ? undefined : finish(result))),
  ];
}

/** The form with `v` before its name. */
export function vectorForm(
  form: VliwForm,
  execute: VliwForm['execute'] = (x) => inEachLane(x, form.execute),
): VliwForm {
  return { ...form, mnemonic: `v${form.mnemonic}`, lanes: 'each', execute };
}
