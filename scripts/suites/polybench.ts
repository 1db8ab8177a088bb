/** PolyBench/C 4.2. Each program prints its result arrays, to two decimals, on standard error. */
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { landmark, type SuiteProgram, supportFile } from './program.js';

export function polybenchPrograms(folder: string, dataset: 'MINI' | 'SMALL' | 'MEDIUM' = 'SMALL'): SuiteProgram[] {
  const list = readFileSync(landmark('PolyBench/C', folder, 'utilities/benchmark_list'), 'utf8');
  const paths = list.split('\n').map((line) => line.trim());
  return paths.filter(Boolean).map((path) => {
    const source = join(folder, path);
    const name = basename(source, '.c');
    const measured = `kernel_${name.replaceAll('-', '_')}`;
    return {
      name,
      files: [source, join(folder, 'utilities', 'polybench.c')],
      includeFolders: [join(folder, 'utilities'), dirname(source)],
      defines: [`${dataset}_DATASET`, 'POLYBENCH_DUMP_ARRAYS', `${measured}(...)=MEASURED(${measured}, __VA_ARGS__)`],
      forcedIncludes: [supportFile('polybench-measured.h')],
      measured,
    };
  });
}
