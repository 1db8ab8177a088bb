/** The one loop that gives every pass its timing, dumping, disabling and verification, and names it in a crash. */
import { forgetNotes } from '../analysis/unchanged.js';
import type { Func, Module } from '../lcode/ir.js';
import { printFunction } from '../lcode/printer.js';
import { verifyFunction } from '../lcode/verifier.js';
import type { OptimizationLevel } from '../opt/pass.js';
import { InputError, InternalError } from '../support/diagnostics.js';
import type { Compilation } from './compilation.js';
import { LCODE_PASSES } from './lcode-passes.js';

interface Named {
  readonly name: string;
  readonly level: OptimizationLevel;
}

export function isEnabled({ context: { options } }: Compilation, { name, level }: Named): boolean {
  return level === 0 || (level <= options.level && !options.disabled.has(name));
}

/** Times one step of the compiler. `subject` is the file or function that it works on. */
export function runStep<T>({ findings }: Compilation, name: string, subject: string, work: () => T): T {
  const start = performance.now();
  try {
    return work();
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw new InternalError(`in ${name}, on '${subject}': ${(cause as Error).message}`, { cause });
  } finally {
    findings.passTimes.set(name, (findings.passTimes.get(name) ?? 0) + performance.now() - start);
  }
}

export function dumpAfter({ options, findings }: Compilation, name: string, func: Func<string>): void {
  if (options.printAfter?.includes(name)) findings.dumps.push(`// after ${name}\n${printFunction(func)}`);
}

/** `observe` sees the module after each pass. */
export function runLcodePasses(compilation: Compilation, module: Module, observe?: (pass: string) => void): void {
  const { context, options } = compilation;
  for (const pass of LCODE_PASSES) {
    if (!isEnabled(compilation, pass)) continue;
    if ('onModule' in pass) runStep(compilation, pass.name, module.file, () => pass.onModule(module, context));
    for (const func of module.functions) {
      if ('onFunction' in pass)
        runStep(compilation, pass.name, func.name, () => pass.onFunction(func, context, module));
      dumpAfter(compilation, pass.name, func);
      const [problem] = options.verifyEach ? verifyFunction(func, module) : [];
      if (problem) throw new InternalError(`after ${pass.name}, on '${func.name}': ${problem}`);
    }
    observe?.(pass.name);
  }
  module.functions.forEach(forgetNotes);
}
