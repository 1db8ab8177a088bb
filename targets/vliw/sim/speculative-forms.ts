/** Check loads, and the silent operations of general percolation. Each is made from an ordinary form. */
import { oneInFour } from '../../../src/sim/random.js';
import { TICKS_PER_CYCLE } from '../../../src/sim/state.js';
import { type Operand as Argument, type Code, i64, when } from '../../../src/sim/wasm/code.js';
import { required } from '../../../src/support/diagnostics.js';
import { classOn } from '../operation-classes.js';
import { hasEntry, removeEntry } from './alat.js';
import { Context, type VliwForm } from './context.js';
import type { Register } from './instruction.js';

/** Runs a speculative load, but a fault leaves 0 and no tag, and the stress mode leaves it alone. */
class SilentContext extends Context {
  override write(register: Register, value: Argument): Code {
    return super.write(register, value);
  }
}

function silentLoad(plain: VliwForm, deferring: VliwForm): VliwForm {
  const execute = ({ run, instruction, site }: Context): Code =>
    deferring.execute(new SilentContext({ ...run, isStressed: false }, instruction, site));
  return { ...deferring, mnemonic: `${plain.mnemonic}.silent`, tags: false, execute };
}

function silentDivision(plain: VliwForm): VliwForm {
  function execute(x: Context): Code {
    const divisor = plain.mnemonic.endsWith('.w') ? x.source(2).narrow() : x.source(2);
    return when(divisor.isZero().or(x.deferred()), x.result(i64(0)), plain.execute(x));
  }
  return { ...plain, mnemonic: `${plain.mnemonic}.silent`, needs: ['speculation'], execute };
}

/** Its register is a source, so a hit costs nothing. A miss holds the whole machine until the value is there. */
function checkLoad(plain: VliwForm, advanced: VliwForm): VliwForm {
  function execute(x: Context): Code {
    const { trace, registers } = x.site;
    const record = registers.record(x.register(0));
    const isKept = x.site.temporary('i32');
    const { latency } = classOn(x.run.machine, required(plain.className, 'class'));
    const wait = trace.probe
      ? trace.probe.hold('failed_check', latency)
      : trace.scoreboard.stall('failed_check', i64(latency * TICKS_PER_CYCLE));
    const reload = plain.execute(new Context(x.run, { ...x.instruction, form: plain }, x.site));
    return [
      isKept.set(x.run.isStressed ? hasEntry(record).and(oneInFour().isZero()) : hasEntry(record)),
      removeEntry(record),
      when(isKept.isZero(), [reload, wait]),
    ];
  }
  return { ...advanced, mnemonic: `${plain.mnemonic}.c`, shape: `=${plain.shape[0]}m`, execute };
}

/** `ordinary` has the divisions, and the loads with their `.s` and `.a` forms. */
export function withSpeculativeForms(ordinary: readonly VliwForm[]): VliwForm[] {
  const byName = new Map(ordinary.map((form) => [form.mnemonic, form]));
  const added = ordinary.flatMap((plain) => {
    if (/^(div|mod)u?(\.w)?$/.test(plain.mnemonic)) return [silentDivision(plain)];
    const [deferring, advanced] = ['.s', '.a'].map((suffix) => byName.get(plain.mnemonic + suffix));
    return deferring && advanced ? [silentLoad(plain, deferring), checkLoad(plain, advanced)] : [];
  });
  return [...ordinary, ...added];
}
