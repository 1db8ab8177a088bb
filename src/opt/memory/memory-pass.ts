/** Makes a row of the pass table from a function that needs the memory analyses. */
import { analyseMemory, type Memory } from '../../analysis/memory/memory.js';
import { analyseModule } from '../../analysis/memory/module-facts.js';
import { analyseStructure } from '../../analysis/structure.js';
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
      const facts = analyseModule(module);
      for (const func of module.functions.filter(({ ssa }) => ssa)) {
        removeUnreachableBlocks(func);
        run(analyseMemory(analyseStructure(func), context.layout.pointer, facts), context);
      }
    },
  };
}
