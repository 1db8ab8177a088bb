/** The runs of slots that can issue in one cycle, and whether given instructions in them all find a port. */
import { BUNDLE_TEMPLATES, type Bundling, type Machine } from '../../src/machine/machine.js';
import { required } from '../../src/support/diagnostics.js';
import type { Unit } from './instructions.js';

/** The slots of one bundle between stops. `MLX` has two slots, `M` and `L`. */
export interface Piece {
  readonly template: string;
  readonly slots: string;
  /** Whether it begins its bundle; and the rest of the bundle, which the next group must use. */
  readonly opens: boolean;
  readonly leaves: string;
}

export interface Shape {
  readonly pieces: readonly Piece[];
  readonly slots: string;
  /** For each slot, its piece. */
  readonly pieceOf: readonly number[];
  readonly bundles: number;
}

const WHOLE: readonly Piece[] = BUNDLE_TEMPLATES.map((template) => ({
  template,
  slots: template.replace('X', ''),
  opens: true,
  leaves: '',
}));

/** Two templates have a stop inside. */
const HEADS: readonly Piece[] = [
  { template: 'MMI', slots: 'M', opens: true, leaves: 'MI' },
  { template: 'MII', slots: 'MI', opens: true, leaves: 'I' },
];

export const REMAINDERS = ['', 'MI', 'I'] as const;

export function countOf(slots: string, letter: string): number {
  return slots.split(letter).length - 1;
}

/** The shapes that begin with the remainder of a bundle, or with none: the fewest bundles, then branch slots, first. */
export function shapesAfter(remainder: string, { bundlesPerCycle, splitPairs }: Bundling): Shape[] {
  const head = HEADS.find(({ leaves }) => leaves === remainder);
  const runs: Piece[][] = head
    ? [[{ template: head.template, slots: remainder, opens: false, leaves: '' }]]
    : [...WHOLE, ...HEADS].map((piece) => [piece]);
  for (const run of runs) {
    const last = run[run.length - 1];
    if (run.length === bundlesPerCycle || last.leaves) continue;
    for (const next of [...WHOLE, ...HEADS]) {
      if (!splitPairs.has(`${last.template} ${next.template}`)) runs.push([...run, next]);
    }
  }
  return runs
    .map((pieces) => ({
      pieces,
      slots: pieces.map(({ slots }) => slots).join(''),
      pieceOf: pieces.flatMap(({ slots }, index) => [...slots].map(() => index)),
      bundles: pieces.filter(({ opens }) => opens).length,
    }))
    .sort((a, b) => a.bundles - b.bundles || countOf(a.slots, 'B') - countOf(b.slots, 'B'));
}

/** Sets of ports are bit masks, with a bit for each unit of each resource that a slot can reach. */
export class Ports {
  private readonly units = new Map<number, number[]>();
  private readonly bundling: Bundling;

  constructor(private readonly machine: Machine) {
    this.bundling = required(machine.bundling, 'bundling');
    let next = 0;
    for (const { ports, overflow } of Object.values(this.bundling.slots)) {
      for (const port of [...ports, ...overflow]) {
        // More units than a cycle has slots could not be used.
        const length = Math.min(machine.resources[port].count, 7);
        if (!this.units.has(port))
          this.units.set(
            port,
            Array.from({ length }, () => 1 << next++),
          );
      }
    }
  }

  private maskOf(resources: readonly number[]): number {
    return resources.flatMap((port) => this.units.get(port) ?? []).reduce((mask, bit) => mask | bit, 0);
  }

  ofClass(name: string): number {
    const { alternatives } = required(this.machine.operations.get(name), `class ${name}`);
    return this.maskOf(alternatives.flat().map(({ resource }) => resource));
  }

  /** For each slot of a shape, the ports that it leads to, and those that only an A instruction or a nop can take. */
  reachOf({ slots }: Shape): { own: number; overflow: number }[][] {
    const seen: Record<string, number> = {};
    const reach = (letter: string): { own: number; overflow: number } => {
      const { ports, inOrder, overflow } = this.bundling.slots[letter];
      const units = ports.flatMap((port) => this.units.get(port) ?? []);
      const place = seen[letter] ?? 0;
      seen[letter] = place + 1;
      const own = inOrder ? (units[place] ?? 0) : this.maskOf(ports);
      return { own, overflow: inOrder && own ? 0 : this.maskOf(overflow) };
    };
    return [...slots].map((letter) => (letter === 'L' ? [reach('F'), reach('I')] : [reach(letter)]));
  }
}

export function suits(unit: Unit, slot: string): boolean {
  return unit === 'A' ? slot === 'M' || slot === 'I' : unit.includes(slot);
}

/** Whether each mask can have a bit of its own. */
export function hasMatching(masks: readonly number[], taken = 0, from = 0): boolean {
  if (from === masks.length) return true;
  for (let free = masks[from] & ~taken; free !== 0; free &= free - 1) {
    if (hasMatching(masks, taken | (free & -free), from + 1)) return true;
  }
  return false;
}
