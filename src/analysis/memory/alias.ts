/** Whether two accesses can be to the same object, whatever their subscripts. */
import type { Block, Op, Operand, StackSlot } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';
import type { Structure } from '../structure.js';
import type { Access } from './access.js';
import type { ModuleFacts } from './module-facts.js';
import { findOrigins, type Origin, type Origins } from './origins.js';

/** A symbol's name, a slot, or the operation that allocates. */
export type MemoryObject = string | StackSlot | Op;

export interface Aliases {
  /** For a pair with a write: at one moment, or anywhere in one execution of a loop that holds them both. */
  mayAlias(a: Access, b: Access, across?: Loop): boolean;
  /** Whether a call or another operation with unlisted effects may change the accessed memory. */
  mayBeWrittenBy(access: Access, op: Op): boolean;
  mayBeReadBy(access: Access, op: Op): boolean;
  originOf(address: Operand): Origin<MemoryObject>;
  /** Whether the access is to the function's own frame, at a place that nothing else can know of. */
  isPrivate(access: Access): boolean;
}

function findObjects(structure: Structure, facts: ModuleFacts): Origins<MemoryObject> {
  return findOrigins<MemoryObject>(structure, {
    ofAddress: (operand) =>
      operand.kind === 'symbol' ? operand.name : operand.kind === 'slot' ? operand.slot : undefined,
    ofResult: (op) => (op.opcode === 'alloca' || facts.allocates(op) ? op : undefined),
    borrows: facts.borrows,
  });
}

interface RestrictPromise {
  readonly home: Block;
  readonly scope: number | undefined;
}

/** Gives whether the `restrict` pointers that `a` is based on promise that `b` touches other memory. */
function restrictPromises(
  structure: Structure,
  { borrows }: ModuleFacts,
): (a: Access, b: Access, across?: Loop) => boolean {
  const { dominators } = structure;
  const promises = new Map<Op, RestrictPromise>();
  for (const { op, block } of structure.sites) {
    if (op.opcode === 'restrict') promises.set(op, { home: block, scope: op.scope });
  }
  if (promises.size === 0) return () => false;
  const origins = findOrigins(structure, { ofAddress: () => undefined, ofResult: (op) => promises.get(op), borrows });
  const covers = ({ home, scope }: RestrictPromise, { block, memory }: Access, across?: Loop): boolean => {
    if (across?.blocks.has(home)) return false;
    return scope === undefined || (memory.scopes?.includes(scope) === true && dominators.dominates(home, block));
  };
  return (a, b, across) => {
    const [own, other] = [origins.of(a.address), origins.of(b.address)];
    // Pointers of one scope may not be assigned to each other, so there an escape does no harm.
    const isSibling = (promise: RestrictPromise) =>
      !other.foreign && other.roots.every(({ scope }) => scope === promise.scope);
    const excludes = (promise: RestrictPromise): boolean =>
      covers(promise, a, across) &&
      covers(promise, b, across) &&
      !other.roots.includes(promise) &&
      (!origins.escapes(promise) || isSibling(promise));
    return !own.foreign && own.roots.every(excludes);
  };
}

/** With `allowsInStep`, also where a load and the store after it may meet within one source iteration. */
export function wereCheckedApart(
  { forest }: Structure,
  a: Access,
  b: Access,
  across?: Loop,
  allowsInStep = false,
): boolean {
  return (a.memory.separations ?? []).some(({ header, apartFrom, inStep }) => {
    if (inStep && !allowsInStep) return false;
    const loop = forest.innermost[header.id];
    if (
      loop?.header !== header ||
      ![a.block, b.block, across?.header ?? header].every((block) => loop.blocks.has(block))
    ) {
      return false;
    }
    return b.memory.separations?.some((other) => other.header === header && apartFrom.has(other.group));
  });
}

function haveDifferentTypes({ memory: a }: Access, { memory: b }: Access): boolean {
  return a.aliasClass !== undefined && b.aliasClass !== undefined && a.aliasClass !== b.aliasClass;
}

export function analyseAliases(structure: Structure, facts: ModuleFacts): Aliases {
  const objects = findObjects(structure, facts);
  const promisesApart = restrictPromises(structure, facts);
  // After a `longjmp` the frame is seen again, by a way that the graph does not show.
  const frameIsVisible = structure.func.attributes.has('calls_setjmp');

  const isPointedTo = (object: MemoryObject): boolean =>
    typeof object === 'string' ? !facts.isOnlyNamed(object) : frameIsVisible || objects.escapes(object);
  const mayShareObject = (a: Origin<MemoryObject>, b: Origin<MemoryObject>): boolean =>
    (a.foreign && b.foreign) ||
    a.roots.some((root) => b.roots.includes(root) || (b.foreign && isPointedTo(root))) ||
    (a.foreign && b.roots.some(isPointedTo));
  const isAlways = ({ address }: Access, test: (object: MemoryObject) => boolean): boolean => {
    const { roots, foreign } = objects.of(address);
    return !foreign && roots.every(test);
  };
  const isConstant = (access: Access) =>
    !access.writes &&
    isAlways(access, (object) => typeof object === 'string' && facts.dataObject(object)?.readOnly === true);
  const isHidden = (access: Access) => isAlways(access, (object) => typeof object !== 'string' && !isPointedTo(object));
  const isLentTo = ({ address }: Access, call: Op): boolean =>
    call.srcs
      .slice(1)
      .some((argument) => argument.kind !== 'int' && mayShareObject(objects.of(address), objects.of(argument)));
  const canReach = (op: Op, access: Access) => (facts.borrows(op) ? isLentTo(access, op) : !isHidden(access));
  const mayBeErrno = (access: Access): boolean =>
    access.size <= 4n || access.memory.aliasClass === undefined
      ? !isAlways(access, (object) => typeof object !== 'string' || facts.dataObject(object)?.linkage === 'local')
      : false;

  return {
    mayAlias: (a, b, across) =>
      mayShareObject(objects.of(a.address), objects.of(b.address)) &&
      !haveDifferentTypes(a, b) &&
      !isConstant(a) &&
      !isConstant(b) &&
      !promisesApart(a, b, across) &&
      !promisesApart(b, a, across) &&
      !wereCheckedApart(structure, a, b, across),
    mayBeWrittenBy(access, op) {
      // These two end and begin the lives of objects that nothing else can see.
      if (op.opcode === 'stackrestore' || op.opcode === 'alloca') return true;
      if (isConstant(access) || !canReach(op, access)) return false;
      const effect = op.opcode === 'call' ? facts.effectOf(op) : 'any';
      return effect === 'any' || (effect === 'errno' && mayBeErrno(access));
    },
    mayBeReadBy: (access, op) => canReach(op, access) && (op.opcode !== 'call' || facts.effectOf(op) !== 'none'),
    originOf: objects.of,
    isPrivate: (access) =>
      isHidden(access) && isAlways(access, (object) => typeof object !== 'string' && 'align' in object),
  };
}
