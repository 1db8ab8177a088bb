/** Counts the instructions that issue by their operation class, for the energy model. */
import { inputError } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { CLASS_TABLE, MAX_CLASSES } from '../state.js';
import { type Code, longAt, TRUE, type Value, when } from '../wasm/code.js';
import type { Workspace } from '../wasm/workspace.js';

const WIDE = ' in every lane';

/** The name under which a class's vector instructions are counted. */
export const wideName = (className: string): string => className + WIDE;

export class ClassCounters {
  private readonly offsets = new Map<string, number>();

  constructor(
    private readonly workspace: Workspace,
    private readonly isCounting: Value,
  ) {}

  private offsetOf(name: string): number {
    return getOrMake(this.offsets, name, () => {
      if (this.offsets.size === MAX_CLASSES)
        throw inputError(`at most ${MAX_CLASSES} operation classes can be counted`);
      return CLASS_TABLE + 8 * this.offsets.size;
    });
  }

  /** Code that counts one instruction for each name. */
  increase(names: readonly string[]): Code {
    const counts = new Map<string, number>();
    for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
    const increases = [...counts].map(([name, count]) => longAt(this.offsetOf(name)).increase(count));
    return when(this.isCounting, increases);
  }

  /** The trace in which the program ends takes no exit. It is the C library's, so only a whole run counts it. */
  addLast(names: readonly string[]): void {
    if (this.isCounting !== TRUE) return;
    const { view } = this.workspace;
    for (const offset of names.map((name) => this.offsetOf(name))) {
      view.setBigInt64(offset, view.getBigInt64(offset, true) + 1n, true);
    }
  }

  /** Wide instructions are in both. */
  totals(): Record<'issued' | 'issuedWide', Record<string, number>> {
    const [issued, issuedWide]: Record<string, number>[] = [{}, {}];
    for (const [name, offset] of this.offsets) {
      const [className] = name.split(WIDE);
      const count = Number(this.workspace.view.getBigInt64(offset, true));
      if (count === 0) continue;
      issued[className] = (issued[className] ?? 0) + count;
      if (name !== className) issuedWide[className] = count;
    }
    return { issued, issuedWide };
  }
}
