/** Removes a write that is overwritten on every path before it is read, or whose object nothing ever reads. */
import { successorsOf } from '../../analysis/cfg.js';
import { type Access, accessesOf, hasUnlistedEffects } from '../../analysis/memory/access.js';
import { type Memory, overlaps } from '../../analysis/memory/memory.js';
import { constantGap } from '../../analysis/memory/subscripts.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';

/** Accesses and blocks that the search from one write may visit. */
const MAX_STEPS = 48;

/** What a block does that matters to memory, in order. */
type Event = Access | { readonly op: Op; readonly address?: undefined };

function eventsOf(block: Block): Event[] {
  return block.ops.flatMap((op): Event[] =>
    hasUnlistedEffects(op) || op.opcode === 'ret' ? [{ op }] : accessesOf({ op, block }),
  );
}

function fateAt(memory: Memory, write: Access, event: Event): 'dead' | 'live' | undefined {
  if (!event.address) {
    if (event.op.opcode === 'ret') return memory.aliases.isPrivate(write) ? 'dead' : 'live';
    return memory.aliases.mayBeReadBy(write, event.op) ? 'live' : undefined;
  }
  if (!event.writes) return overlaps(memory, write, event) ? 'live' : undefined;
  const start = constantGap(memory, event, write);
  const covers = start !== undefined && start >= 0n && start + write.size <= event.size;
  return covers && (!event.op.guard || event.op.guard === write.op.guard) ? 'dead' : undefined;
}

function isOverwritten(
  memory: Memory,
  events: ReadonlyMap<Block, readonly Event[]>,
  write: Access,
  index: number,
): boolean {
  let steps = MAX_STEPS;
  const diesAfter = (block: Block, start: number): boolean => {
    for (const event of events.get(block)?.slice(start, start + MAX_STEPS + 1) ?? []) {
      const fate = steps-- > 0 ? fateAt(memory, write, event) : 'live';
      if (fate) return fate === 'dead';
    }
    const successors = successorsOf(block);
    // Across a back edge, equal polynomials no longer mean equal addresses.
    const onward = (next: Block) => steps-- > 0 && !memory.dominators.dominates(next, block) && diesAfter(next, 0);
    return successors.length > 0 && successors.every(onward);
  };
  return diesAfter(write.block, index + 1);
}

export function removeDeadStores(memory: Memory): void {
  const { func, aliases } = memory;
  const events = new Map(func.blocks.map((block) => [block, eventsOf(block)]));
  const rootsOf = (address: Operand) => aliases.originOf(address).roots;
  const addressesRead = (event: Event) => (event.address ? (event.writes ? [] : [event.address]) : event.op.srcs);
  const everRead = new Set([...events.values()].flat().flatMap(addressesRead).flatMap(rootsOf));
  const isNeverRead = (write: Access) =>
    aliases.isPrivate(write) && !rootsOf(write.address).some((root) => everRead.has(root));
  for (const [block, list] of events) {
    const dead = new Set<Op>();
    for (const [index, event] of list.entries()) {
      if (!event.address || !event.writes || event.memory.volatile) continue;
      if (isNeverRead(event) || isOverwritten(memory, events, event, index)) dead.add(event.op);
    }
    if (dead.size > 0) block.ops = block.ops.filter((op) => !dead.has(op));
  }
}
