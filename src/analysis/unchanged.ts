/** Keeps what was learnt of a function for as long as it stays the same, which is through most passes. */
import type { Func } from '../lcode/ir.js';

interface Snapshot {
  /** Everything in the function that a pass may change, in one order. Parts that are never edited count by identity. */
  readonly parts: unknown[];
  notes: Map<unknown, unknown>;
}

const SNAPSHOTS = new WeakMap<Func, Snapshot>();

/** Brings the parts up to date, and gives whether they already were. */
function refresh(func: Func, parts: unknown[]): boolean {
  let count = 0;
  let same = true;
  const note = (part: unknown): void => {
    if (count === parts.length || parts[count] !== part) {
      parts[count] = part;
      same = false;
    }
    count++;
  };
  const noteAll = (list: readonly unknown[]): void => {
    for (let index = 0; index < list.length; index++) note(list[index]);
  };
  noteAll(func.params);
  noteAll(func.slots);
  for (const block of func.blocks) {
    note(block);
    for (const op of block.ops) {
      note(op);
      note(op.opcode);
      note(op.guard);
      note(op.memory ?? op.noWrap ?? op.scope ?? op.signature);
      noteAll(op.dests);
      noteAll(op.srcs);
      if (op.targets) noteAll(op.targets);
      if (op.cases) noteAll(op.cases);
    }
  }
  same &&= count === parts.length;
  parts.length = count;
  return same;
}

/** A store that is empty again whenever the function has changed since it was last asked for. */
function notesOn(func: Func): Map<unknown, unknown> {
  const snapshot = SNAPSHOTS.get(func) ?? { parts: [], notes: new Map() };
  SNAPSHOTS.set(func, snapshot);
  if (!refresh(func, snapshot.parts)) snapshot.notes = new Map();
  return snapshot.notes;
}

/** For a change outside the function that matters to it, and to free the memory at the end. */
export function forgetNotes(func: Func): void {
  SNAPSHOTS.delete(func);
}

/** The result of an analysis, made again only after a change. `make` may itself change the function. */
export function whileUnchanged<T>(func: Func, key: unknown, make: () => T): T {
  const known = notesOn(func);
  if (known.has(key)) return known.get(key) as T;
  const result = make();
  notesOn(func).set(key, result);
  return result;
}

/** Skips a transformation that has already found nothing to do in the function as it is. */
export function unlessIdle(func: Func, key: unknown, transform: () => void): void {
  const notes = notesOn(func);
  if (notes.has(key)) return;
  transform();
  // If it changed something, the next look at the function drops these notes.
  notes.set(key, true);
}
