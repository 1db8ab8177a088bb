/** Packs issue groups into as few bundles as possible, such that each group still issues in one cycle. */
import type { Machine } from '../../src/machine/machine.js';
import type { IssueGroup, MachineOp } from '../../src/mcode/mcode.js';
import { required } from '../../src/support/diagnostics.js';
import { getOrMake, memoize } from '../../src/support/memo.js';
import { countOf, hasMatching, Ports, REMAINDERS, type Shape, shapesAfter, suits } from './bundle-shapes.js';
import { type Row, rowOf, type Unit } from './instructions.js';

export interface Slot {
  readonly letter: string;
  /** Absent for a nop. */
  readonly op?: MachineOp;
  stop: boolean;
}

export interface Bundle {
  readonly template: string;
  readonly slots: Slot[];
}

/** All that placing an instruction depends on. */
interface Kind {
  readonly code: string;
  readonly unit: Unit;
  readonly ports: number;
  readonly first: boolean;
  readonly last: boolean;
}

interface Placement {
  readonly shape: Shape;
  /** For each slot, its operation's index in the group, or -1. */
  readonly filling: readonly number[];
}

interface Layout {
  readonly shape: Shape;
  readonly reach: ReturnType<Ports['reachOf']>;
  readonly counts: Readonly<Record<string, number>>;
}

function hasRoom({ counts }: Layout, needs: Readonly<Record<Unit, number>>): boolean {
  const flexible = needs.A + needs.MI + needs.M + needs.I <= counts.M + counts.I;
  return (
    flexible &&
    needs.M <= counts.M &&
    needs.I <= counts.I &&
    needs.F <= counts.F &&
    needs.B <= counts.B &&
    needs.L === counts.L
  );
}

function fill(
  { shape, reach }: Layout,
  kinds: readonly Kind[],
  after: readonly number[],
  nopPorts: Readonly<Record<string, number>>,
): number[] | undefined {
  const { slots, pieceOf } = shape;
  const filling: number[] = [];
  const masks: number[] = [];
  const search = (slot: number, placed: number, left: number, pieceIsEmpty: boolean): boolean => {
    if (slot === slots.length) return left === 0 && hasMatching(masks);
    if (left > slots.length - slot) return false;
    const endsPiece = pieceOf[slot + 1] !== pieceOf[slot];
    const attempt = (index: number, ports: number, overflows: boolean): boolean => {
      const added = reach[slot].map(
        ({ own, overflow }) => (own & ports) | (overflows ? overflow & (index < 0 ? -1 : ports) : 0),
      );
      if (added.includes(0)) return false;
      filling[slot] = index;
      masks.push(...added);
      const isNop = index < 0;
      const found = search(
        slot + 1,
        isNop ? placed : placed | (1 << index),
        left - (isNop ? 0 : 1),
        endsPiece || (pieceIsEmpty && isNop),
      );
      masks.length -= added.length;
      return found;
    };
    for (const [index, { unit, ports, first, last }] of kinds.entries()) {
      if (placed & (1 << index) || after[index] & ~placed || !suits(unit, slots[slot])) continue;
      if ((first && slot > 0) || (last && !endsPiece)) continue;
      if (attempt(index, ports, unit === 'A')) return true;
    }
    const wastesPiece = endsPiece && pieceIsEmpty && kinds.length > 0;
    return !wastesPiece && slots[slot] !== 'L' && attempt(-1, nopPorts[slots[slot]], true);
  };
  return search(0, 0, kinds.length, true) ? filling : undefined;
}

export class Bundler {
  private readonly ports: Ports;
  private readonly nopPorts: Readonly<Record<string, number>>;
  private readonly kinds = new Map<Row, Kind>();
  private readonly codes = new Map<string, string>();
  private readonly placements = new Map<string, Placement | null>();
  private readonly layouts: (remainder: string, leaves: string) => Layout[];

  constructor(machine: Machine) {
    this.ports = new Ports(machine);
    const letters = [...'MIFB'];
    this.nopPorts = Object.fromEntries(
      letters.map((letter) => [letter, this.ports.ofClass(`nop_${letter.toLowerCase()}`)]),
    );
    this.layouts = memoize(
      (remainder: string, leaves: string) => `${remainder}/${leaves}`,
      (remainder, leaves) =>
        shapesAfter(remainder, required(machine.bundling, 'bundling'))
          .filter(({ pieces }) => pieces[pieces.length - 1].leaves === leaves)
          .map((shape) => ({
            shape,
            reach: this.ports.reachOf(shape),
            counts: Object.fromEntries([...'MIFBL'].map((letter) => [letter, countOf(shape.slots, letter)])),
          })),
    );
  }

  private kindOf(op: MachineOp): Kind {
    const row = rowOf(op);
    return getOrMake(this.kinds, row, () => {
      const traits = {
        unit: required(row.unit, `unit of ${op.opcode}`),
        ports: this.ports.ofClass(required(row.operationClass, 'class')),
        first: row.leads === true,
        last: row.counted === true,
      };
      return {
        ...traits,
        code: getOrMake(this.codes, JSON.stringify(traits), () => String.fromCharCode(97 + this.codes.size)),
      };
    });
  }

  private signature({ ops, after }: IssueGroup): string {
    let text = '';
    for (const [index, op] of ops.entries()) text += this.kindOf(op).code + after[index];
    return text;
  }

  private place(group: IssueGroup, signature: string, remainder: string, leaves: string): Placement | null {
    return getOrMake(this.placements, `${remainder}/${leaves}/${signature}`, () => {
      const kinds = group.ops.map((op) => this.kindOf(op));
      const needs = { A: 0, MI: 0, M: 0, I: 0, F: 0, B: 0, L: 0 };
      for (const { unit } of kinds) needs[unit]++;
      for (const layout of this.layouts(remainder, leaves)) {
        const filling = hasRoom(layout, needs) && fill(layout, kinds, group.after, this.nopPorts);
        if (filling) return { shape: layout.shape, filling };
      }
      return null;
    });
  }

  fitsOneCycle(group: IssueGroup): boolean {
    return this.place(group, this.signature(group), '', '') !== null;
  }

  /** The shortest path through the groups, where a state is what the last bundle still has free. */
  private cheapest(groups: readonly IssueGroup[]): Placement[] {
    interface Path {
      readonly bundles: number;
      readonly step?: Placement;
      readonly before?: Path;
    }
    let paths = new Map<string, Path>([['', { bundles: 0 }]]);
    for (const group of groups) {
      const signature = this.signature(group);
      const next = new Map<string, Path>();
      for (const [remainder, before] of paths) {
        for (const leaves of REMAINDERS) {
          const step = this.place(group, signature, remainder, leaves);
          const bundles = step ? before.bundles + step.shape.bundles : Infinity;
          if (step && bundles < (next.get(leaves)?.bundles ?? Infinity)) next.set(leaves, { bundles, step, before });
        }
      }
      paths = next;
    }
    const steps: Placement[] = [];
    for (let path: Path | undefined = required(paths.get(''), 'bundling'); path?.step; path = path.before)
      steps.push(path.step);
    return steps.reverse();
  }

  bundle(groups: readonly IssueGroup[]): Bundle[] {
    const bundles: Bundle[] = [];
    for (const [index, { shape, filling }] of this.cheapest(groups).entries()) {
      let slot = 0;
      for (const { template, slots, opens } of shape.pieces) {
        if (opens) bundles.push({ template, slots: [] });
        for (const letter of slots) {
          const op = groups[index].ops[filling[slot++]];
          bundles[bundles.length - 1].slots.push({ letter, op, stop: slot === filling.length });
        }
      }
    }
    return bundles;
  }
}
