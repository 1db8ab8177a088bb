/** Makes a row of the pass table from a function that needs the memory analyses. */
import { analyseMemory, type Memory } from '../../analysis/memory/memory.js';
import { analyseModule } from '../../analysis/memory/module-facts.js';
import { analyseStructure } from '../../analysis/structure.js';
import { unlessIdle, whileUnchanged } from '../../analysis/unchanged.js';
import { once } from '../../support/memo.js';
import { removeUnreachableBlocks } from '../edit-cfg.js';
import type { ModulePass, OptimizationLevel, PassContext } from '../pass.js';

export function memoryPass(
  name: string,
  level: OptimizationLevel,
  run: (memory: Memory, context: PassContext) => void,
): ModulePass {
  return {
    name,
    level,
    onModule(module, context) {
      const facts = once(() => analyseModule(module));
      for (const func of module.functions.filter(({ ssa }) => ssa)) {
        const analyse = (): Memory => {
          removeUnreachableBlocks(func);
          return analyseMemory(analyseStructure(func), context.layout.pointer, facts());
        };
        unlessIdle(func, run, () => run(whileUnchanged(func, analyseMemory, analyse), context));
      }
    },
  };
}
