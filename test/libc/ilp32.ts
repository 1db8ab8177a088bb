/** Runs C on the interpreter with the 32-bit layout, whether or not a shipped machine has it. */
import { neededMembers, symbolsOfModule } from '../../src/driver/library.js';
import { readLibraryIndex } from '../../src/driver/library-index.js';
import { translate } from '../../src/frontend/translate.js';
import { type DataLayout, ILP32 } from '../../src/lcode/data-layout.js';
import { interpret } from '../../src/lcode/interpreter/interpret.js';
import type { Module } from '../../src/lcode/ir.js';
import { InputError } from '../../src/support/diagnostics.js';
import { getOrMake } from '../../src/support/memo.js';
import { packageFile } from '../../src/support/package-files.js';
import { readSourceText } from '../../src/support/source-text.js';
import { createKernel } from '../../src/system/kernel.js';

/** A warning counts as an error. */
export function translateFile(file: string, layout: DataLayout): Module {
  const { module, diagnostics } = translate(readSourceText(file), {
    layout,
    targetMacros: {},
    macros: [],
    includeFolders: [],
    systemFolders: [packageFile('libc', 'include')],
    forcedIncludes: [],
    optimize: false,
    fastMath: false,
    wrapv: false,
    strictAliasing: false,
    builtins: false,
  });
  if (!module || diagnostics.length > 0) throw new InputError(diagnostics);
  return module;
}

const index = readLibraryIndex();
const members = new Map();

export function member(file: string): { symbols: ReturnType<typeof symbolsOfModule>; module: Module } {
  return getOrMake(members, file, () => {
    const module = translateFile(file, ILP32);
    return { module, symbols: symbolsOfModule(module) };
  });
}

export function runIlp32(file: string, input: Uint8Array, workingFolder: string) {
  const program = translateFile(file, ILP32);
  const library = { memberFor: (symbol) => index.get(symbol) && member(index.get(symbol)) };
  const needed = neededMembers(library, [symbolsOfModule(program)], '__start_program', ({ symbols }) => symbols);
  const written = { 1: '', 2: '' };
  const write = (descriptor, bytes) => {
    written[descriptor] += Buffer.from(bytes).toString();
  };
  const kernel = createKernel({ streams: { input, write }, workingFolder });
  const { exitCode, fault } = interpret([program, ...needed.map(({ module }) => module)], { args: ['test'], kernel });
  kernel.close();
  return { exitCode, fault, stdout: written[1], stderr: written[2] };
}
