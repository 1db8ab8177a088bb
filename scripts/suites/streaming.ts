/** Kernels whose arrays outgrow the caches, for full timing. The first four are those of McCalpin's STREAM. */
import { type SuiteProgram, supportFile } from './program.js';

const KERNELS = [
  ['copy', 'double', 'a[i] = b[i]'],
  ['scale', 'double', 'a[i] = s * b[i]'],
  ['add', 'double', 'a[i] = b[i] + c[i]'],
  ['triad', 'double', 'a[i] = b[i] + s * c[i]'],
  ['dot', 'double', 'sum += b[i] * c[i]'],
  ['stencil', 'float', 'a[i] = b[i - 1] + s * b[i] + b[i + 1]'],
  ['integer-sum', 'int', 'sum += b[i]'],
  ['integer-update', 'int', 'a[i] ^= b[i] + s'],
];

export function streamingPrograms(): SuiteProgram[] {
  return KERNELS.map(([name, type, work]) => ({
    name,
    files: [supportFile('streaming.c')],
    includeFolders: [],
    defines: [`TYPE=${type}`, `WORK=${work}`],
    forcedIncludes: [],
    measured: 'kernel',
    timing: 'full',
  }));
}
