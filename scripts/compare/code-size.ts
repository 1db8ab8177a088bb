/** The size of a program's own code, as GNU as lays it out. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { cached, digest } from '../../src/driver/cache.js';
import type { SourceText } from '../../src/index.js';

function sectionSizes(assembly: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'epicc-size-'));
  try {
    execaSync('ia64-linux-gnu-as', ['-x', '-o', 'unit.o'], { input: assembly, cwd: folder });
    return execaSync('ia64-linux-gnu-size', ['-A', 'unit.o'], { cwd: folder }).stdout;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function codeBytes(files: readonly SourceText[]): number {
  return files
    .flatMap(({ text }) => [
      ...cached(digest('sections', text), () => sectionSizes(text)).matchAll(/^\.text\S*\s+(\d+)/gm),
    ])
    .reduce((sum, [, size]) => sum + Number(size), 0);
}
