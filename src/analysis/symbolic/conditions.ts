/** Reads predicates as integer comparisons, and gathers those that hold on the way to a block. */
import { isIntType } from '../../lcode/builder.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import { terminatorOf } from '../cfg.js';
import type { Structure } from '../structure.js';
import { minus, offset, type Polynomial } from './polynomial.js';
import type { Symbolic } from './symbolic.js';

export interface Comparison {
  readonly relation: 'lt' | 'le' | 'eq' | 'ne';
  readonly signed: boolean;
  readonly left: Operand;
  readonly right: Operand;
}

const MAX_DEPTH = 5;
/** Branches further up the dominator tree are ignored, which keeps long functions linear. */
const MAX_BRANCHES = 16;

function asComparison({ opcode, srcs: [left, right] }: Op, truth: boolean): Comparison | undefined {
  switch (opcode) {
    case 'eq':
    case 'ne':
      return { relation: truth === (opcode === 'eq') ? 'eq' : 'ne', signed: true, left, right };
    case 'lt':
    case 'le':
    case 'ltu':
    case 'leu': {
      const signed = opcode === 'lt' || opcode === 'le';
      const strict = opcode === 'lt' || opcode === 'ltu';
      if (truth) return { relation: strict ? 'lt' : 'le', signed, left, right };
      return { relation: strict ? 'le' : 'lt', signed, left: right, right: left };
    }
    default:
      return undefined;
  }
}

/** The conjuncts of a predicate's having a truth value; undefined stands for one that is no integer comparison. */
export function conjunctsOf(
  structure: Structure,
  predicate: Operand,
  truth: boolean,
  depth = 0,
): (Comparison | undefined)[] {
  const op = structure.definitionOf(predicate)?.op;
  if (!op || op.guard || depth > MAX_DEPTH) return [undefined];
  const [first, second] = op.srcs;
  const follow = (source: Operand, value: boolean) => conjunctsOf(structure, source, value, depth + 1);
  if (op.opcode === 'mov') return follow(first, truth);
  if (op.opcode === 'xor' && second.kind === 'int') return follow(first, truth === (second.value === 0n));
  if (op.opcode === (truth ? 'and' : 'or')) return [...follow(first, truth), ...follow(second, truth)];
  return [asComparison(op, truth)];
}

function factsOf(symbolic: Symbolic, { relation, signed, left, right }: Comparison): Polynomial[] {
  if (!isIntType(left.type)) return [];
  if (relation === 'ne') {
    const isZero = right.kind === 'int' && right.value === 0n;
    return isZero ? [offset(symbolic.valueIn(left, false), -1)] : [];
  }
  const [low, high] = [symbolic.valueIn(left, signed), symbolic.valueIn(right, signed)];
  if (relation === 'eq') return [minus(high, low), minus(low, high)];
  return [offset(minus(high, low), relation === 'lt' ? -1 : 0)];
}

/** A block that is entered only by one side of a branch. */
interface Decision {
  readonly predicate: Operand;
  readonly truth: boolean;
  readonly earlier: Decision | undefined;
  facts?: readonly Polynomial[];
}

function findDecisions({ dominators }: Structure): (Decision | undefined)[] {
  const nearest: (Decision | undefined)[] = [];
  for (const block of dominators.order) {
    const parent = dominators.parent[block.id];
    if (!parent) continue;
    const earlier = nearest[parent.id];
    const { opcode, srcs, targets = [] } = terminatorOf(parent);
    const onlyWayIn = dominators.predecessors[block.id].every(
      (from) => from === parent || dominators.dominates(block, from),
    );
    const decided = opcode === 'branch' && targets[0] !== targets[1] && onlyWayIn;
    nearest[block.id] = decided ? { predicate: srcs[0], truth: targets[0] === block, earlier } : earlier;
  }
  return nearest;
}

export function factFinder(structure: Structure): (symbolic: Symbolic, block: Block) => Polynomial[] {
  const nearest = findDecisions(structure);
  return (symbolic, block) => {
    const facts: Polynomial[] = [];
    let decision = nearest[block.id];
    for (let count = 0; decision && count < MAX_BRANCHES; count++, decision = decision.earlier) {
      if (!decision.facts) {
        // Finding the facts may ask for them again.
        decision.facts = [];
        const conjuncts = conjunctsOf(structure, decision.predicate, decision.truth);
        decision.facts = conjuncts.flatMap((conjunct) => (conjunct ? factsOf(symbolic, conjunct) : []));
      }
      facts.push(...decision.facts);
    }
    return facts;
  };
}
