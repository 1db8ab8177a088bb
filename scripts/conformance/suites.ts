/** Tells from a folder's contents which suite it is, and lists its programs. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { coremarkPrograms } from '../suites/coremark.js';
import { embenchPrograms } from '../suites/embench.js';
import { polybenchPrograms } from '../suites/polybench.js';
import { cFilesIn, SuiteError, type SuiteProgram } from '../suites/program.js';
import type { Case } from './cases.js';
import { tortureCases } from './torture.js';

export interface Suite {
  readonly title: string;
  readonly cases: readonly Case[];
}

function cTestsuiteCases(folder: string): Case[] {
  return cFilesIn(join(folder, 'tests', 'single-exec')).map((file) => ({
    name: basename(file, '.c'),
    source: { files: [file] },
    options: {},
    expected: { exitCode: 0, stdout: readFileSync(`${file}.expected`, 'utf8') },
  }));
}

/** Multiply and add must not fuse, or the results would differ from the host's in their last bits. */
function benchmarkCases(programs: readonly SuiteProgram[]): Case[] {
  return programs.map(({ name, files, includeFolders, defines, forcedIncludes }) => ({
    name,
    source: { files },
    options: { includeFolders, forcedIncludes, macros: defines.map((define) => ({ define })), contract: false },
    expected: 'host',
  }));
}

function plainCases(folder: string): Case[] {
  return cFilesIn(folder).map((file) => ({
    name: basename(file, '.c'),
    source: { files: [file] },
    options: { contract: false },
    expected: 'host',
  }));
}

const KNOWN: readonly { title: string; landmark: string; list: (folder: string) => Case[] }[] = [
  { title: 'c-testsuite', landmark: 'tests/single-exec', list: cTestsuiteCases },
  { title: 'gcc.c-torture/execute', landmark: '20000112-1.c', list: tortureCases },
  { title: 'gcc.c-torture/execute/ieee', landmark: 'fp-cmp-1.c', list: tortureCases },
  {
    title: 'PolyBench/C',
    landmark: 'utilities/polybench.c',
    list: (folder) => benchmarkCases(polybenchPrograms(folder, 'MINI')),
  },
  { title: 'Embench-IoT', landmark: 'support/beebsc.c', list: (folder) => benchmarkCases(embenchPrograms(folder)) },
  { title: 'CoreMark', landmark: 'core_main.c', list: (folder) => benchmarkCases(coremarkPrograms(folder)) },
];

/** In a folder that is no known suite, each C file is a program, to be compared with the host's build. */
export function suiteIn(folder: string): Suite {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new SuiteError(`${folder} is not a folder`);
  const known = KNOWN.find(({ landmark }) => existsSync(join(folder, landmark)));
  const cases = (known?.list ?? plainCases)(folder);
  if (cases.length === 0) throw new SuiteError(`${folder} is no known suite, and has no C files`);
  return { title: known?.title ?? basename(folder), cases };
}

export function csmithSuite(
  count: number,
  firstSeed: number,
  includeFolder: string,
  flags: readonly string[] = [],
): Suite {
  if (!existsSync(join(includeFolder, 'csmith.h'))) {
    throw new SuiteError(
      `${includeFolder} has no csmith.h: install csmith and libcsmith-dev, or give --csmith-include`,
    );
  }
  const cases = Array.from({ length: count }, (_, index): Case => {
    const csmithSeed = firstSeed + index;
    return {
      name: `csmith-${csmithSeed}`,
      source: { csmith: ['--seed', `${csmithSeed}`, ...flags] },
      options: { includeFolders: [includeFolder] },
      expected: 'host',
    };
  });
  return { title: 'Csmith', cases };
}
