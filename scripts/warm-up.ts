/** The build's second half, run from its bundle: leaves in dist/ what makes a first run as quick as any other. */
import { loadBundle } from '../src/cli/bundle.js';
import { DEFAULT_MACHINE } from '../src/driver/compilation.js';
import { LIBRARY_INDEX, libraryFor } from '../src/driver/library.js';
import { readLibraryIndex } from '../src/driver/library-index.js';
import { loadMachine, preparedMachine, shippedMachines } from '../src/driver/machines.js';
import { packageFile } from '../src/support/package-files.js';

/** Between them, these reach most functions of the compiler and the simulator. */
const SAMPLES = ['livermore/14-particle-in-cell-1d.c', 'dsp/adpcm-encode.c', 'text/substring-search.c'];

const bundle = loadBundle();
const library = libraryFor(loadMachine(DEFAULT_MACHINE));
for (const member of new Set([...readLibraryIndex().keys()].map((symbol) => library.memberFor(symbol)))) member?.ship();
LIBRARY_INDEX.ship();
for (const name of shippedMachines()) preparedMachine(name).ship();
for (const sample of SAMPLES) await bundle.run(['run', packageFile('benchmarks', sample)]);
bundle.saveBytecode(packageFile('dist'));
