/** The programs in benchmarks/, named like `blas/daxpy`. Each prints one line, and exits 0 where its result is right. */
import { basename, join } from 'node:path';
import { packageFile } from '../../src/support/package-files.js';
import { cFilesIn, type SuiteProgram, subfolders } from './program.js';

export function shippedPrograms(): SuiteProgram[] {
  const folder = packageFile('benchmarks');
  return subfolders(folder).flatMap((kind) =>
    cFilesIn(join(folder, kind)).map((file) => ({
      name: `${kind}/${basename(file, '.c')}`,
      files: [file],
      includeFolders: [],
      defines: [],
      forcedIncludes: [],
      measured: 'kernel',
    })),
  );
}
