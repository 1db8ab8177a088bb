/** An instruction with a memory operand runs as its ROPs: a load, the operation and perhaps a store. */
import type { Operand as Argument, Code, Local, Value } from '../../../src/sim/wasm/code.js';
import { required } from '../../../src/support/diagnostics.js';
import { type MemoryOperandForm, memoryOperandForms } from '../memory-operands.js';
import { Context, type VliwForm } from './context.js';
import type { Operand, Register } from './instruction.js';

/** Joins the ROPs. It is told from `r0` by identity, and like `r0` has no record. */
const TEMPORARY: Register = { kind: 'r', number: 0 };

const SHAPES = { cisc_to_reg: 'r=ms', cisc_compare: 'pp=ms', cisc_to_mem: '=sm' } as const;

class RopContext extends Context {
  constructor(
    whole: Context,
    form: VliwForm,
    operands: readonly Operand[],
    private readonly temporary: Local,
  ) {
    super(whole.run, { ...whole.instruction, form, operands }, whole.site);
  }

  override read(register: Register): Value {
    return register === TEMPORARY ? this.temporary : super.read(register);
  }

  override write(register: Register, value: Argument, tag?: Argument): Code {
    return register === TEMPORARY ? this.temporary.set(value) : super.write(register, value, tag);
  }
}

function combined(plain: ReadonlyMap<string, VliwForm>, described: MemoryOperandForm): VliwForm {
  const { mnemonic, operation, width, className } = described;
  const named = (name: string): VliwForm => required(plain.get(name), `instruction '${name}'`);
  const isReversed = operation.startsWith('rsub');
  const [load, compute] = [named(`ld${width}`), named(isReversed ? operation.slice(1) : operation)];

  function execute(x: Context): Code {
    const temporary = x.site.temporary('i64');
    const rop = (form: VliwForm, operands: readonly Operand[]): Code =>
      form.execute(new RopContext(x, form, operands, temporary));
    const sources = (other: Operand): Operand[] => (isReversed ? [other, TEMPORARY] : [TEMPORARY, other]);
    const { operands } = x.instruction;
    if (className === 'cisc_to_mem') {
      const [other, place] = operands;
      const update = rop(compute, [TEMPORARY, ...sources(other)]);
      return [x.consume(), rop(load, [TEMPORARY, place]), update, rop(named(`st${width}`), [TEMPORARY, place])];
    }
    const [place, other] = operands.slice(-2);
    return [rop(load, [TEMPORARY, place]), rop(compute, [...operands.slice(0, -2), ...sources(other)])];
  }

  return { mnemonic, className, execute, shape: SHAPES[className], needs: ['memory-operands'], isLong: load.isLong };
}

/** `plain` has the loads, the stores and the integer operations. */
export function withMemoryOperands(plain: readonly VliwForm[]): VliwForm[] {
  const byName = new Map(plain.map((form) => [form.mnemonic, form]));
  return [...plain, ...memoryOperandForms().map((described) => combined(byName, described))];
}
