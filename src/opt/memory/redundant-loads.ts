/**
 * Replaces a load by the value that a dominating load or store left at its address, and removes a store of
 * what is already there. Each block inherits a short list of known contents from its immediate dominator.
 */
import { type Access, accessesOf, hasUnlistedEffects, isPlain } from '../../analysis/memory/access.js';
import { type Memory, overlaps } from '../../analysis/memory/memory.js';
import { constantGap } from '../../analysis/memory/subscripts.js';
import type { Site } from '../../analysis/structure.js';
import { zeroOf } from '../../lcode/builder.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import { sameOperand } from '../edit.js';
import { type Contents, canExtract, extract, turnIntoCopy } from './forwarding.js';

interface Known {
  readonly access: Access;
  /** Undefined for a cleared block. */
  readonly contents: Contents | undefined;
  /** Whether it outlived a write, perhaps only because of the type that it was accessed with. */
  readonly passedWrite: boolean;
}

const MAX_KNOWN = 48;
/** Of the code between a join and its immediate dominator; past this, all is forgotten. */
const MAX_REGION_OPS = 600;

function surviving(memory: Memory, known: readonly Known[], site: Site): readonly Known[] {
  if (hasUnlistedEffects(site.op)) return known.filter(({ access }) => !memory.aliases.mayBeWrittenBy(access, site.op));
  const write = accessesOf(site).find(({ writes }) => writes);
  if (!write) return known;
  return known
    .filter(({ access }) => !overlaps(memory, access, write))
    .map((entry) => (entry.passedWrite ? entry : { ...entry, passedWrite: true }));
}

/** No atom of an inherited address can change on the way, since its definition dominates the dominator. */
function inherit(memory: Memory, block: Block, parent: Block, atParent: readonly Known[]): readonly Known[] {
  const { predecessors } = memory.dominators;
  const between = new Set(predecessors[block.id]);
  let known = atParent;
  let budget = MAX_REGION_OPS;
  for (const each of between) {
    if (each === parent) continue;
    budget -= each.ops.length;
    if (budget < 0 || known.length === 0) return [];
    for (const op of each.ops) known = surviving(memory, known, { op, block: each });
    for (const earlier of predecessors[each.id]) between.add(earlier);
  }
  return known;
}

function appliesTo({ access, passedWrite }: Known, later: Access): boolean {
  const { aliasClass } = access.memory;
  if (passedWrite && aliasClass !== undefined && aliasClass !== later.memory.aliasClass) return false;
  return !access.op.guard || access.op.guard === later.op.guard;
}

function knownValue(memory: Memory, known: readonly Known[], load: Access, ops: Op[]): Operand | undefined {
  const { type } = load.op.dests[0];
  for (const entry of known.toReversed()) {
    const offset = constantGap(memory, entry.access, load);
    if (offset === undefined || !appliesTo(entry, load)) continue;
    const part = { type, offset, size: load.size };
    if (entry.contents && canExtract(entry.contents, part)) return extract(memory.func, ops, entry.contents, part);
    if (!entry.contents && offset >= 0n && offset + load.size <= entry.access.size) return zeroOf(type);
  }
  return undefined;
}

function changesNothing(memory: Memory, known: readonly Known[], store: Access): boolean {
  return known.some(
    (entry) =>
      entry.contents?.size === store.size &&
      sameOperand(entry.contents.value, store.op.srcs[1]) &&
      entry.access.memory.aliasClass === store.memory.aliasClass &&
      appliesTo(entry, store) &&
      constantGap(memory, entry.access, store) === 0n,
  );
}

function learn(known: readonly Known[], access: Access): readonly Known[] {
  const { op, size, writes } = access;
  if (!isPlain(op) && op.opcode !== 'clearblock') return known;
  const contents = isPlain(op) ? { value: writes ? op.srcs[1] : op.dests[0], size, extended: !writes } : undefined;
  return [...known.slice(1 - MAX_KNOWN), { access, contents, passedWrite: false }];
}

export function removeRedundantLoads(memory: Memory): void {
  const { order, parent } = memory.dominators;
  const atEnd: (readonly Known[])[] = [];
  for (const block of order) {
    const above = parent[block.id];
    let known = above ? inherit(memory, block, above, atEnd[above.id]) : [];
    const ops: Op[] = [];
    for (const op of block.ops) {
      const [access] = accessesOf({ op, block });
      if (isPlain(op) && access.writes && changesNothing(memory, known, access)) continue;
      const value = isPlain(op) && !access.writes ? knownValue(memory, known, access, ops) : undefined;
      ops.push(op);
      if (value) {
        turnIntoCopy(op, value);
        continue;
      }
      known = surviving(memory, known, { op, block });
      if (access) known = learn(known, access);
    }
    block.ops = ops;
    atEnd[block.id] = known;
  }
}
