/**
 * Serves accesses whose lanes are not consecutive, such as the fields of an array of structures, with wide accesses
 * to windows of consecutive elements. `pack` then moves the values between the windows and the lanes.
 */
import { type Access, accessesOf } from '../../analysis/memory/access.js';
import { constantGap } from '../../analysis/memory/subscripts.js';
import { constantValue } from '../../analysis/symbolic/polynomial.js';
import type { MemoryAccess, Op, Type } from '../../lcode/ir.js';
import { type Lockstep, strideOf } from './lockstep.js';

/** One lane of one access. */
export interface Element {
  readonly op: Op;
  readonly lane: number;
  /** In elements, from the address of its family's anchor in lane 0. */
  readonly offset: number;
}

export interface Window {
  readonly start: number;
  readonly elements: readonly Element[];
}

/** Accesses with one stride at constant distances. They are all made where the anchor is. */
export interface Family {
  /** The first of loads, and the last of stores. */
  readonly anchor: Op;
  readonly members: readonly Op[];
  /** Of one element, and true of every member. */
  readonly memory: MemoryAccess;
  readonly windows: readonly Window[];
  /** What is accessed one element at a time. */
  readonly singles: readonly Element[];
}

/** In elements. Members further apart than this could share no window. */
const MAX_REACH = 256n;

interface Member {
  readonly access: Access;
  readonly stride: number;
  readonly offset: number;
}

export function accessedType({ dests, srcs }: Op): Type {
  return (dests[0] ?? srcs[1]).type;
}

function commonMemory([first, ...others]: readonly MemoryAccess[]): MemoryAccess {
  return {
    ...first,
    aliasClass: others.every(({ aliasClass }) => aliasClass === first.aliasClass) ? first.aliasClass : undefined,
    scopes: first.scopes?.filter((scope) => others.every(({ scopes }) => scopes?.includes(scope))),
    separations: first.separations?.filter(({ group }) =>
      others.every(({ separations }) => separations?.some((each) => each.group === group)),
    ),
  };
}

/** A load's window may have gaps, but lies between elements that the program reads. A store's window has none. */
function cover(members: readonly Member[], lanes: number): Family {
  const [{ access: anchor }] = members;
  const pending = members
    .flatMap(({ access: { op }, stride, offset }) =>
      Array.from({ length: lanes }, (_, lane): Element => ({ op, lane, offset: offset + lane * stride })),
    )
    .sort((a, b) => a.offset - b.offset);
  const lastStart = pending[pending.length - 1].offset - lanes + 1;
  const [windows, singles]: [Window[], Element[]] = [[], []];
  while (pending.length > 0) {
    const start = Math.min(pending[0].offset, lastStart);
    const count = pending.filter(({ offset }) => offset < start + lanes).length;
    if (anchor.writes ? count === lanes : count > 1) windows.push({ start, elements: pending.splice(0, count) });
    else singles.push(...pending.splice(0, 1));
  }
  return {
    anchor: anchor.op,
    members: members.map(({ access }) => access.op),
    memory: commonMemory(members.map(({ access }) => access.memory)),
    windows,
    singles,
  };
}

function strideInElements(lockstep: Lockstep, { op, address, size }: Access): number | undefined {
  const step = op.guard || lockstep.serial.has(op) ? undefined : strideOf(lockstep, address);
  const bytes = step && constantValue(step);
  const isStrided = bytes && bytes !== size && bytes % size === 0n && bytes < 1n << 24n && -bytes < 1n << 24n;
  return isStrided ? Number(bytes / size) : undefined;
}

/** `accesses` begins with the anchor, and leads away from it. */
function gather(
  lockstep: Lockstep,
  accesses: readonly Access[],
  stride: number,
  taken: ReadonlyMap<Op, Family>,
): Member[] {
  const [anchor] = accesses;
  return accesses.flatMap((access, index) => {
    const { op, size, writes } = access;
    const isAlike = writes === anchor.writes && size === anchor.size && accessedType(op) === accessedType(anchor.op);
    const gap = isAlike && !taken.has(op) ? constantGap(lockstep.memory, anchor, access) : undefined;
    if (gap === undefined || gap % size !== 0n || gap / size > MAX_REACH || -gap / size > MAX_REACH) return [];
    const passed = accesses.slice(0, index).flatMap((each) => taken.get(each.op)?.members ?? each.op);
    const mayMove = passed.every((each) => !lockstep.areOrdered(op, each));
    return mayMove && strideInElements(lockstep, access) === stride
      ? { access, stride, offset: Number(gap / size) }
      : [];
  });
}

/** By member. Loads move first, and a store that would pass one of them must be free to pass its whole family. */
export function findFamilies(lockstep: Lockstep, mayWiden: (op: Op) => boolean): Map<Op, Family> {
  const families = new Map<Op, Family>();
  for (const [block, groups] of lockstep.groups) {
    const inOrder = groups.flat().flatMap((op) => accessesOf({ op, block }));
    for (const [accesses, writes] of [[inOrder, false] as const, [inOrder.toReversed(), true] as const]) {
      for (const [index, anchor] of accesses.entries()) {
        const isFree = anchor.writes === writes && !families.has(anchor.op) && mayWiden(anchor.op);
        const stride = isFree ? strideInElements(lockstep, anchor) : undefined;
        if (stride === undefined) continue;
        const members = gather(lockstep, accesses.slice(index), stride, families);
        const family = cover(members, lockstep.lanes);
        if (family.windows.length > 0) for (const { access } of members) families.set(access.op, family);
      }
    }
  }
  return families;
}
