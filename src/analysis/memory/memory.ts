/** Puts aliases and subscripts together into the questions that passes ask about pairs of accesses. */
import type { IntType, Op, Operand } from '../../lcode/ir.js';
import { OPCODES } from '../../lcode/opcodes.js';
import type { Loop } from '../loops.js';
import type { Structure } from '../structure.js';
import { analyseInduction } from '../symbolic/induction.js';
import type { Symbolic } from '../symbolic/symbolic.js';
import { rangeOf } from '../symbolic/value-range.js';
import { type Access, overlapAt } from './access.js';
import { type Aliases, analyseAliases, wereCheckedApart } from './alias.js';
import type { ModuleFacts } from './module-facts.js';
import { addressDistance, addressesEverOverlap, addressesOverlap, constantGap } from './subscripts.js';

export interface Memory extends Symbolic {
  readonly aliases: Aliases;
  readonly facts: ModuleFacts;
}

export function analyseMemory(structure: Structure, pointer: IntType, facts: ModuleFacts): Memory {
  let aliases: Aliases | undefined;
  return {
    ...analyseInduction(structure, pointer),
    facts,
    get aliases() {
      aliases ??= analyseAliases(structure, facts);
      return aliases;
    },
  };
}

/** At one moment. Where the addresses plainly meet, they are believed over the types: programs do pun. */
export function overlaps(memory: Memory, a: Access, b: Access): boolean {
  const gap = constantGap(memory, a, b);
  if (gap !== undefined) return overlapAt(a, b, gap);
  return memory.aliases.mayAlias(a, b) && addressesOverlap(memory, a, b);
}

/** Whether, subscripts aside, the two may meet in one execution of a loop. */
export function mayMeet(memory: Memory, a: Access, b: Access, loop: Loop): boolean {
  return memory.aliases.mayAlias(a, b, loop) || constantGap(memory, a, b) !== undefined;
}

/** In any two iterations, equal or not, of one execution of a loop that holds both. */
export function everOverlaps(memory: Memory, a: Access, b: Access, loop: Loop): boolean {
  return mayMeet(memory, a, b, loop) && addressesEverOverlap(memory, a, b, loop);
}

/** Of an innermost loop: the least d ≥ 1 such that `b` may touch what `a` touched d iterations earlier. */
export function carriedDistance(memory: Memory, a: Access, b: Access, loop: Loop): number | undefined {
  if (!mayMeet(memory, a, b, loop) || wereCheckedApart(memory, a, b, loop, true)) return undefined;
  return addressDistance(memory, a, b, loop);
}

/** Whether the two have no pointer in common, so that only a caller's choice of arguments could make them meet. */
export function areUnrelated(memory: Memory, a: Access, b: Access): boolean {
  const bases = ({ address }: Access) =>
    memory.modular(address).terms.filter(({ coefficient, atoms: [atom, other] }) => {
      return coefficient === 1n && !other && atom.kind === 'value' && atom.operand.type === memory.pointer;
    });
  const [first, second] = [a, b].map(({ address }) => memory.aliases.originOf(address).roots);
  const keys = bases(a).map(({ key }) => key);
  return !first.some((root) => second.includes(root)) && !bases(b).some(({ key }) => keys.includes(key));
}

function extentOf({ facts }: Memory, base: Operand): { size: number; align: number } | undefined {
  if (base.kind === 'slot') return base.slot;
  const object = base.kind === 'symbol' ? facts.dataObject(base.name) : undefined;
  return object?.linkage === 'weak' ? undefined : object;
}

function isMultipleOf(memory: Memory, operand: Operand, size: bigint): boolean {
  const { constant, terms } = memory.modular(operand);
  return constant % size === 0n && terms.every(({ coefficient }) => coefficient % size === 0n);
}

const MAX_INDEX_DEPTH = 5;

/** A scheduler may guard or defer a load, and no mask makes an address of the deferred fault that it can leave. */
function isAlwaysDefined(memory: Memory, operand: Operand, depth = 0): boolean {
  const op = memory.definitionOf(operand)?.op;
  if (!op) return true;
  const isArithmetic =
    OPCODES[op.opcode].effect === 'pure' && !op.guard && op.opcode !== 'phi' && op.opcode !== 'select';
  return (
    isArithmetic && depth < MAX_INDEX_DEPTH && op.srcs.every((source) => isAlwaysDefined(memory, source, depth + 1))
  );
}

/** Whether the access is aligned and inside a known object, however control reached it. */
export function cannotFault(memory: Memory, { address, size, op }: Access): boolean {
  const sum: Op | undefined = memory.definitionOf(address)?.op;
  const parts: readonly Operand[] = sum?.opcode === 'add' ? sum.srcs : [address];
  const base = parts.find((part) => part.kind === 'slot' || part.kind === 'symbol');
  const extent = base && extentOf(memory, base);
  if (!base || !extent || op.memory?.volatile || extent.align < size || base.offset % size !== 0n) return false;
  const index = parts.find((part) => part !== base);
  if (index && !isAlwaysDefined(memory, index)) return false;
  const { min, max } = index ? rangeOf(memory, index) : { min: 0n, max: 0n };
  const inside = base.offset + min >= 0n && base.offset + max + size <= extent.size;
  return inside && (!index || isMultipleOf(memory, index, size));
}
