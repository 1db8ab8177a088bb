/** The outside judges of compiled code: the host's GCC, GNU as and ld for IA-64, and Ski. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { buildExecutable, buildObject } from '../../src/driver/binutils.js';
import { beginCompilation } from '../../src/driver/compilation.js';
import { compile, formatDiagnostic, simulate } from '../../src/index.js';
import { inTemporaryFolder } from './host-program.js';

export const isInstalled = (command) => !execaSync('sh', ['-c', `command -v ${command}`], { reject: false }).failed;

/** Under CI a missing tool fails its tests. Ski has no package, so it alone may be absent there. */
export const hasBinutils = isInstalled('ia64-linux-gnu-as') || Boolean(process.env.CI);
export const hasSki = isInstalled('bski') && isInstalled('ia64-linux-gnu-ld');

export function assemblyOf(input, options = {}) {
  const { output, diagnostics } = compile(input, { verifyEach: true, ...options });
  if (output === undefined) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return { file: 'program.s', text: output };
}

/** Fails unless the program builds, and ends by itself with status 0. */
export function run(files, options = {}) {
  const result = simulate({ files: [files].flat(), maxCycles: 5e8, ...options });
  expect(result.diagnostics.filter(({ severity }) => severity === 'error').map(formatDiagnostic)).toEqual([]);
  expect({ fault: result.fault, exitCode: result.exitCode }, result.stdout).toEqual({ fault: undefined, exitCode: 0 });
  return result;
}

export function assemblerMessages(assembly) {
  const compilation = beginCompilation({});
  buildObject(compilation, assembly);
  return compilation.findings.diagnostics.map(({ message }) => message);
}

export function outputOnSki(files, options = {}) {
  return inTemporaryFolder((cwd) => {
    const compilation = beginCompilation(options);
    writeFileSync(join(cwd, 'program'), buildExecutable(compilation, [files].flat()), { mode: 0o755 });
    expect(compilation.findings.diagnostics.filter(({ position }) => !position)).toEqual([]);
    return execaSync('bski', ['-noconsole', 'program'], { cwd, stdin: 'ignore', stripFinalNewline: false }).stdout;
  });
}
