/** Packs instructions into bundles: by the template that was written, or else by the one that takes the most. */
import { errorAt, type Mark } from '../../../../src/sim/assembly/scanner.js';
import type { Instruction } from '../form.js';

export interface Bundle {
  readonly template: string;
  /** An empty slot is a nop, or the second half of a long instruction. */
  readonly slots: readonly (Instruction | undefined)[];
  /** Bit n is a stop after slot n. */
  stops: number;
}

export const TEMPLATES = ['MII', 'MMI', 'MFI', 'MIB', 'MMB', 'MFB', 'MMF', 'MBB', 'BBB', 'MLX'];
/** The slot after which a template can have a stop, apart from the last. */
const INNER_STOPS: Readonly<Record<string, number>> = { MII: 1, MMI: 0 };
const LAST_SLOT = 2;
export const FINAL_STOP = 1 << LAST_SLOT;

export interface Pending {
  readonly instruction: Instruction;
  hasStop: boolean;
}

function fitsSlot({ form }: Instruction, letter: string, slot: number): boolean {
  return form.slots.includes(letter) && (form.traits.flow !== 'loop' || slot === LAST_SLOT);
}

/** Takes instructions from `start` for as long as they fit, with nops where they do not. */
function fill(
  template: string,
  queue: readonly Pending[],
  start: number,
  isWritten: boolean,
): { bundle: Bundle; end: number } {
  const slots: (Instruction | undefined)[] = [undefined, undefined, undefined];
  let [end, stops, owesStop, lastUsed] = [start, 0, false, -1];
  for (let slot = 0; slot <= LAST_SLOT; slot++) {
    const next = queue[end];
    // A call returns to the next bundle.
    const followsCall = !isWritten && slots[lastUsed]?.form.traits.flow === 'call';
    if (next && !owesStop && !followsCall && fitsSlot(next.instruction, template[slot], slot)) {
      slots[slot] = next.instruction;
      [owesStop, lastUsed] = [next.hasStop, slot];
      end++;
    }
    if (owesStop && (slot === LAST_SLOT || slot === INNER_STOPS[template])) {
      stops |= 1 << slot;
      owesStop = false;
    }
  }
  // Padding after an inner stop would take ports from the next group.
  if (stops !== 0 && stops >= 1 << lastUsed && stops < FINAL_STOP) stops = FINAL_STOP;
  return { bundle: { template, slots, stops }, end };
}

function fillBest(queue: readonly Pending[], start: number): { bundle: Bundle; end: number } {
  return TEMPLATES.map((template) => fill(template, queue, start, false)).reduce((best, next) =>
    next.end > best.end ? next : best,
  );
}

export interface Constraint {
  readonly template?: string;
  /** Where the opening brace is, if all the instructions must share one bundle. */
  readonly brace?: Mark;
}

export function pack(queue: readonly Pending[], { template, brace }: Constraint): Bundle[] {
  const bundles: Bundle[] = [];
  for (let start = 0; start < queue.length; ) {
    const written = start === 0 ? template : undefined;
    const { bundle, end } = written ? fill(written, queue, start, true) : fillBest(queue, start);
    if (end < queue.length && (brace || end === start)) {
      const room = written ? `this .${written.toLowerCase()} bundle` : 'this bundle';
      const cause = queue[end - 1]?.hasStop ? ' after the stop' : '';
      throw errorAt(queue[end].instruction.mark, `the instruction does not fit in ${room}${cause}`);
    }
    bundles.push(bundle);
    start = end;
  }
  return bundles;
}
