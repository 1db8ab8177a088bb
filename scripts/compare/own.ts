/** epicc's side of the comparison. */
import { type CompileOptions, compile, type LoopReport } from '../../src/index.js';
import type { SuiteProgram } from '../suites/program.js';
import { codeBytes } from './code-size.js';
import { describeErrors, MACHINE, type Meter, type Run, runAssembly } from './run.js';

export interface OwnResult extends Run {
  readonly codeBytes: number;
  readonly loops: readonly LoopReport[];
}

export function measureOwn(options: CompileOptions, program: SuiteProgram, meter: Meter): OwnResult {
  const { includeFolders, forcedIncludes } = program;
  const macros = program.defines.map((define) => ({ define }));
  const units = program.files.map((file) => {
    const { output, diagnostics, loops } = compile(file, {
      ...options,
      machine: MACHINE,
      includeFolders,
      forcedIncludes,
      macros,
    });
    if (output === undefined) throw new Error(describeErrors(diagnostics));
    // A header's loops would count once for each program that includes it.
    return { file: `${file}.s`, text: output, loops: loops.filter((loop) => loop.file === file) };
  });
  return {
    ...runAssembly(units, program, meter),
    codeBytes: codeBytes(units),
    loops: units.flatMap(({ loops }) => loops),
  };
}
