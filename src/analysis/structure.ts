/** The analyses that every memory and loop pass starts from, for a function in SSA form. */
import type { Block, Func, Op, Operand } from '../lcode/ir.js';
import { computeDominators, type Dominators } from './dominators.js';
import { findLoops, type Loop, type LoopForest } from './loops.js';

export interface Site {
  readonly op: Op;
  readonly block: Block;
}

export interface Structure {
  readonly func: Func;
  readonly dominators: Dominators;
  readonly forest: LoopForest;
  /** In reverse postorder, as they were when the analysis was made, so that a lazy analysis may run in mid-pass. */
  readonly sites: readonly Site[];
  /** Undefined for a constant, an address, a parameter, or a register made after the analysis. */
  definitionOf(operand: Operand): Site | undefined;
}

export function analyseStructure(func: Func): Structure {
  const dominators = computeDominators(func);
  const definitions: (Site | undefined)[] = new Array(func.nextRegId);
  const sites: Site[] = [];
  for (const block of dominators.order) for (const op of block.ops) sites.push({ op, block });
  for (const site of sites) for (const dest of site.op.dests) definitions[dest.id] = site;
  return {
    func,
    dominators,
    sites,
    forest: findLoops(dominators),
    definitionOf: (operand) => (operand.kind === 'reg' ? definitions[operand.id] : undefined),
  };
}

export function isDefinedIn({ definitionOf }: Structure, operand: Operand, loop: Loop): boolean {
  const site = definitionOf(operand);
  return site !== undefined && loop.blocks.has(site.block);
}

export function sitesOf(loop: Loop): Site[] {
  return [...loop.blocks].flatMap((block) => block.ops.map((op) => ({ op, block })));
}

/** The sources of a header's phi, where the loop has one entry and one back edge. */
export function recurrenceOf(phi: Op, loop: Loop): { initial: Operand; next: Operand } | undefined {
  if (phi.opcode !== 'phi' || phi.targets?.length !== 2 || loop.latches.length !== 1) return undefined;
  const back = phi.targets.indexOf(loop.latches[0]);
  return back < 0 ? undefined : { initial: phi.srcs[1 - back], next: phi.srcs[back] };
}
