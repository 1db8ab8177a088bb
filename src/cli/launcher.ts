#!/usr/bin/env node
/** The `epicc` executable. It only starts the bundled command, as quickly as V8 can. */
import { defaultCacheFolder } from '../support/cache-folder.js';
import { loadBundle } from './bundle.js';

const args = process.argv.slice(2);
const bundle = loadBundle();
bundle.run(args).then(() => {
  // The package's own bytecode is for the version of Node that built it. `--version` and the like run too little.
  if (!bundle.hadBytecode && args.length > 1) bundle.saveBytecode(defaultCacheFolder());
});
