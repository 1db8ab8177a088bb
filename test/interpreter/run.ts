import { interpret } from '../../src/lcode/interpreter/interpret.js';
import type { Module } from '../../src/lcode/ir.js';
import { parseModule } from '../../src/lcode/parser.js';
import { createKernel } from '../../src/system/kernel.js';

export const HEADERS = {
  LP64: 'lcode 1 [pointer=i64, longdouble=f80, stackalign=16]\n',
  ILP32: 'lcode 1 [pointer=i32, longdouble=f64, stackalign=8]\n',
};

/** `ptr` in the text stands for the layout's pointer type. */
export function moduleOf(text: string, layout: keyof typeof HEADERS = 'LP64', file = 'test.lc'): Module {
  return parseModule({
    file,
    text: `${HEADERS[layout]}${text.replace(/\bptr\b/g, layout === 'LP64' ? 'i64' : 'i32')}\n`,
  });
}

export function run(modules: readonly Module[], options: { args?: string[]; maxCycles?: number } = {}) {
  const written: Uint8Array[] = [];
  const kernel = createKernel({ streams: { write: (_descriptor, bytes) => written.push(bytes) } });
  return { ...interpret(modules, { args: ['test'], kernel, ...options }), output: Buffer.concat(written) };
}
