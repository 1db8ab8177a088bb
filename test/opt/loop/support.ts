/** Takes C through the Lcode passes, for either word size, and looks at or runs the result. */
import { computeDominators } from '../../../src/analysis/dominators.js';
import { findLoops } from '../../../src/analysis/loops.js';
import { beginCompilation } from '../../../src/driver/compilation.js';
import { optimizedModule } from '../../../src/driver/compile.js';
import type { CompileOptions } from '../../../src/driver/options.js';
import { ILP32 } from '../../../src/lcode/data-layout.js';
import { interpret } from '../../../src/lcode/interpreter/interpret.js';
import type { Block, Func, Module } from '../../../src/lcode/ir.js';
import { createKernel } from '../../../src/system/kernel.js';

export type Options = CompileOptions & { readonly narrowPointers?: boolean };

export function optimize(text: string, options: Options = {}, file = 'test.c'): Module {
  const compilation = beginCompilation({ verifyEach: true, ...options });
  const context = options.narrowPointers ? { ...compilation.context, layout: ILP32 } : compilation.context;
  return optimizedModule({ ...compilation, context }, { file, text });
}

/** The function named `f`. */
export function optimizeFunction(text: string, options: Options = {}): Func {
  return optimize(text, options).functions.find(({ name }) => name === 'f');
}

export function loopsOf(func: Func) {
  return findLoops(computeDominators(func)).loops;
}

/** The innermost loops that do most of the work: no fallback copy, and no remainder. */
export function kernelsOf(func: Func): Block[] {
  const isMinor = (loop) => loop && (loop.header.fallback || loop.header.maxTrips || isMinor(loop.parent));
  return loopsOf(func)
    .filter((loop) => loop.children.length === 0 && !isMinor(loop))
    .map(({ header }) => header);
}

/** How many there are of each opcode, phis aside. */
export function opcodesIn(...blocks: Block[]): Record<string, number> {
  const counts = {};
  for (const { opcode } of blocks.flatMap(({ ops }) => ops))
    if (opcode !== 'phi') counts[opcode] = (counts[opcode] ?? 0) + 1;
  return counts;
}

/** What a program without a library prints. */
export function outputOf(module: Module): string {
  const written = [];
  const streams = { input: new Uint8Array(), write: (_, bytes) => void written.push(Buffer.from(bytes)) };
  const { fault, exitCode } = interpret([module], {
    args: ['test'],
    kernel: createKernel({ streams }),
    maxCycles: 5e8,
  });
  if (fault || exitCode !== 0) throw new Error(fault ? `${fault.message} in ${fault.function}` : `exit ${exitCode}`);
  return Buffer.concat(written).toString();
}
