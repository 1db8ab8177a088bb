/** Compiles the C library for the default machine into dist/, so that a first run is as quick as any other. */
import { DEFAULT_MACHINE } from '../src/driver/compilation.js';
import { libraryFor } from '../src/driver/library.js';
import { readLibraryIndex } from '../src/driver/library-index.js';
import { loadMachine } from '../src/driver/machines.js';

const library = libraryFor(loadMachine(DEFAULT_MACHINE));
for (const member of new Set([...readLibraryIndex().keys()].map((symbol) => library.memberFor(symbol)))) member?.ship();
