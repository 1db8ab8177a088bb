/** CoreMark's performance run. It prints its CRCs, and "Correct operation validated" where they are the known ones. */
import { cFilesIn, landmark, type SuiteProgram, supportFile } from './program.js';

export function coremarkPrograms(folder: string, iterations = 10): SuiteProgram[] {
  landmark('CoreMark', folder, 'core_main.c');
  return [
    {
      name: 'coremark',
      files: [...cFilesIn(folder), supportFile('coremark', 'core_portme.c')],
      includeFolders: [folder, supportFile('coremark')],
      defines: [`ITERATIONS=${iterations}`],
      forcedIncludes: [],
      measured: 'iterate',
    },
  ];
}
