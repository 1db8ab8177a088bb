/** Builds and runs C with the host's compiler and library, which give the expected values. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';

/** Whether the host's `long double` is the 80-bit format. */
export const HOST_HAS_F80 = process.arch === 'x64';

export function inTemporaryFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'epicc-test-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function runOnHost(file: string, input: string | Uint8Array, flags: readonly string[] = []) {
  return inTemporaryFolder((cwd) => {
    execaSync('gcc', ['-w', '-fno-builtin', '-ffp-contract=off', file, '-o', 'program', '-lm', ...flags], { cwd });
    const { stdout, stderr, exitCode } = execaSync('./program', {
      cwd,
      input,
      reject: false,
      stripFinalNewline: false,
    });
    return { stdout, stderr, exitCode };
  });
}
