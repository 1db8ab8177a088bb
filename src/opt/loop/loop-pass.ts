/** Makes a row of the pass table from a function that transforms canonical loops. */
import { analyseMemory, type Memory } from '../../analysis/memory/memory.js';
import { analyseModule } from '../../analysis/memory/module-facts.js';
import { whileUnchanged } from '../../analysis/unchanged.js';
import { once } from '../../support/memo.js';
import type { FunctionPass, ModulePass, OptimizationLevel, PassContext } from '../pass.js';
import { canonicaliseLoops } from './shape.js';

/**
 * Transforms, from one analysis, every loop that it can without touching another that it has transformed; that keeps
 * a function with many loops linear. Gives whether it left something to clean up or to build on.
 */
export type LoopTransform = (memory: Memory, context: PassContext) => boolean;

interface Schedule {
  /** The most times that the transform is tried on one function. */
  readonly rounds?: number;
  /** Run on a function after each round that changed it. */
  readonly cleanUp?: readonly FunctionPass[];
}

export function loopPass(
  name: string,
  level: OptimizationLevel,
  transform: LoopTransform,
  schedule: Schedule = {},
): ModulePass {
  const { rounds = 1, cleanUp = [] } = schedule;
  return {
    name,
    level,
    onModule(module, context) {
      const facts = once(() => analyseModule(module));
      const cleaners = cleanUp.filter((pass) => !context.options.disabled.has(pass.name));
      for (const func of module.functions.filter(({ ssa, blocks }) => ssa && blocks.length > 1)) {
        for (let round = 0; round < rounds; round++) {
          const structure = whileUnchanged(func, canonicaliseLoops, () => canonicaliseLoops(func));
          if (structure.forest.loops.length === 0) break;
          const analyse = (): Memory => analyseMemory(structure, context.layout.pointer, facts());
          if (!transform(whileUnchanged(func, analyseMemory, analyse), context)) break;
          for (const pass of cleaners) pass.onFunction(func, context, module);
        }
      }
    },
  };
}
