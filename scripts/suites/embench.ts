/** Embench-IoT. Each program prints nothing, checks its own result, and exits 0 where that is right. */
import { join } from 'node:path';
import { cFilesIn, landmark, type SuiteProgram, subfolders, supportFile } from './program.js';

export function embenchPrograms(folder: string): SuiteProgram[] {
  const harness = ['support/main.c', 'support/beebsc.c'].map((path) => landmark('Embench-IoT', folder, path));
  const sources = landmark('Embench-IoT', folder, 'src');
  return subfolders(sources).map((name) => ({
    name,
    files: [...cFilesIn(join(sources, name)), ...harness, supportFile('embench-board.c')],
    includeFolders: [join(folder, 'support')],
    // Releases before 2.0 scale their work by CPU_MHZ.
    defines: ['GLOBAL_SCALE_FACTOR=1', 'CPU_MHZ=1', 'WARMUP_HEAT=0'],
    forcedIncludes: [],
    measured: 'benchmark',
  }));
}
