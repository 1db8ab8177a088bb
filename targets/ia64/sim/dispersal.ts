/** Decides which slots issue in one cycle: in order, from a window of bundles, for as long as each can get a port. */
import type { Bundling, Machine } from '../../../src/machine/machine.js';
import { inputError, required } from '../../../src/support/diagnostics.js';
import type { Form } from './form.js';

/** Each alternative lists the resources that it takes in the cycle of issue. */
type Alternatives = readonly (readonly number[])[];

const FILLER_CLASSES: Readonly<Record<string, string>> = {
  M: 'nop_m',
  I: 'nop_i',
  F: 'nop_f',
  B: 'nop_b',
  L: 'long_move',
};

/** The operation class of a slot's instruction; an empty slot holds a nop. */
export function classOf(form: Form | undefined, letter: string): string {
  if (form && form.className !== 'nop') return form.className;
  return FILLER_CLASSES[letter];
}

const LETTERS = 'MIFBL';
const A_TYPE_CLASSES = ['alu', 'compare', 'media_alu'];

export class Dispersal {
  readonly bundling: Bundling;
  private readonly known = new Map<string, Alternatives[]>();

  constructor(readonly machine: Machine) {
    if (!machine.bundling) throw inputError(`machine '${machine.name}' does not say how bundles are dispersed`);
    this.bundling = machine.bundling;
  }

  private tables(className: string): Alternatives {
    const { alternatives } = required(this.machine.operations.get(className), `operation class ${className}`);
    return alternatives.map((table) => table.filter(({ cycle }) => cycle === 0).map(({ resource }) => resource));
  }

  /** The ports open to a slot after `earlier` others of its letter. */
  private portsFor(letter: string, earlier: number, mayOverflow: boolean): readonly number[] {
    const { ports, inOrder, overflow } = required(this.bundling.slots[letter], `dispersal of ${letter} slots`);
    if (earlier >= ports.length) return mayOverflow ? overflow : [];
    return inOrder ? [ports[earlier]] : ports;
  }

  private compute(className: string, letter: string, earlier: Readonly<Record<string, number>>): Alternatives {
    const through = (tables: Alternatives, ports: readonly number[]): Alternatives =>
      tables.filter((table) => table.some((resource) => ports.includes(resource)));
    if (letter === 'L') {
      return through(
        through(this.tables('long_move'), this.portsFor('I', earlier.I, false)),
        this.portsFor('F', earlier.F, false),
      );
    }
    const isNop = className.startsWith('nop_');
    const tables = isNop
      ? ['nop_m', 'nop_i', 'nop_f', 'nop_b'].flatMap((name) => this.tables(name))
      : this.tables(className);
    return through(tables, this.portsFor(letter, earlier[letter], isNop || A_TYPE_CLASSES.includes(className)));
  }

  alternatives(className: string, letter: string, earlier: Readonly<Record<string, number>>): Alternatives {
    const byPosition = this.known.get(className) ?? [];
    this.known.set(className, byPosition);
    // An L slot's ports depend on both counts; neither can reach the number of slots in the window.
    const count = letter === 'L' ? earlier.I * 3 * this.bundling.bundlesPerCycle + earlier.F : earlier[letter];
    const position = count * LETTERS.length + LETTERS.indexOf(letter);
    byPosition[position] ??= this.compute(className, letter, earlier);
    return byPosition[position];
  }
}

/** The slots issued so far in one cycle. */
export class IssueCycle {
  private readonly needs: Alternatives[] = [];
  private readonly counts: Record<string, number> = { M: 0, I: 0, F: 0, B: 0 };
  private readonly free: number[];
  private bundles = 0;
  private template = '';

  constructor(private readonly dispersal: Dispersal) {
    this.free = dispersal.machine.resources.map(({ count }) => count);
  }

  /** Whether the slots from `index` on can all have resources. There are few, so the search is exhaustive. */
  private canAssign(index: number): boolean {
    if (index === this.needs.length) return true;
    const { free } = this;
    return this.needs[index].some((table) => {
      let isFree = true;
      for (const resource of table) if (--free[resource] < 0) isFree = false;
      const succeeds = isFree && this.canAssign(index + 1);
      for (const resource of table) free[resource]++;
      return succeeds;
    });
  }

  /** After a refusal the cycle is over. The first slot is never refused. */
  tryIssue(template: string, slot: number, form: Form | undefined): boolean {
    const { bundlesPerCycle, splitPairs } = this.dispersal.bundling;
    const isFirst = this.needs.length === 0;
    if (isFirst || slot === 0) {
      if (!isFirst && (this.bundles === bundlesPerCycle || splitPairs.has(`${this.template} ${template}`)))
        return false;
      this.bundles++;
      this.template = template;
    }
    const letter = template[slot];
    this.needs.push(this.dispersal.alternatives(classOf(form, letter), letter, this.counts));
    for (const counted of letter === 'L' ? 'IF' : letter) this.counts[counted]++;
    return isFirst || this.canAssign(0);
  }
}
