/** The host's GCC, which gives the expected output. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';

/** Throws where the program does not compile, or exits with anything but 0. */
export function hostOutput(source: string, flags: readonly string[] = ['-ffp-contract=off']): string {
  const folder = mkdtempSync(join(tmpdir(), 'epicc-host-'));
  try {
    const program = join(folder, 'program');
    execaSync('gcc', ['-w', ...flags, '-x', 'c', '-', '-o', program], { input: source });
    return execaSync(program, { stripFinalNewline: false, timeout: 60_000 }).stdout;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
