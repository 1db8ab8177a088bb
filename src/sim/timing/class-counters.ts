/**
 * Counts the instructions that issue by their operation class, for the energy model. Each mix of classes that leads to
 * an exit has one counter, so that an exit costs one addition.
 */
import { inputError } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { MAX_MIXES, MIX_TABLE } from '../state.js';
import { type Code, longAt, TRUE, type Value, when } from '../wasm/code.js';
import type { Workspace } from '../wasm/workspace.js';

const WIDE = ' in every lane';

/** The name under which a class's vector instructions are counted. */
export const wideName = (className: string): string => className + WIDE;

interface Mix {
  readonly offset: number;
  readonly counts: readonly (readonly [name: string, count: number])[];
}

export class ClassCounters {
  private readonly mixes = new Map<string, Mix>();

  constructor(
    private readonly workspace: Workspace,
    private readonly isCounting: Value,
  ) {}

  private offsetOf(names: readonly string[]): number {
    const byName = new Map<string, number>();
    for (const name of names) byName.set(name, (byName.get(name) ?? 0) + 1);
    const counts = [...byName];
    return getOrMake(this.mixes, counts.join(), () => {
      if (this.mixes.size === MAX_MIXES)
        throw inputError('the program has too many paths for its energy to be counted');
      const offset = MIX_TABLE + 8 * this.mixes.size;
      this.workspace.bytes.fill(0, offset, offset + 8);
      return { offset, counts };
    }).offset;
  }

  /** Code that counts one instruction for each name. */
  increase(names: readonly string[]): Code {
    return when(this.isCounting, longAt(this.offsetOf(names)).increase(1));
  }

  /** The trace in which the program ends takes no exit. It is the C library's, so only a whole run counts it. */
  addLast(names: readonly string[]): void {
    if (this.isCounting !== TRUE) return;
    const [{ view }, offset] = [this.workspace, this.offsetOf(names)];
    view.setBigInt64(offset, view.getBigInt64(offset, true) + 1n, true);
  }

  /** Wide instructions are in both. */
  totals(): Record<'issued' | 'issuedWide', Record<string, number>> {
    const [issued, issuedWide]: Record<string, number>[] = [{}, {}];
    for (const { offset, counts } of this.mixes.values()) {
      const times = Number(this.workspace.view.getBigInt64(offset, true));
      for (const [name, count] of times > 0 ? counts : []) {
        const [className] = name.split(WIDE);
        issued[className] = (issued[className] ?? 0) + count * times;
        if (name !== className) issuedWide[className] = (issuedWide[className] ?? 0) + count * times;
      }
    }
    return { issued, issuedWide };
  }
}
