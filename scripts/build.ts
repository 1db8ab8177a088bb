/** Bundles the command and the library into dist/, for a quick start. `npm install` runs it. */
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { FINGERPRINT_FILE, fingerprintSources } from '../src/driver/cache.js';
import { packageFile } from '../src/support/package-files.js';

const folder = packageFile('dist');
rmSync(folder, { recursive: true, force: true });
await build({
  entryPoints: {
    'build-library': packageFile('scripts', 'build-library.ts'),
    epicc: packageFile('src', 'cli', 'main.ts'),
    index: packageFile('src', 'index.ts'),
    'study-worker': packageFile('src', 'study', 'worker.ts'),
    'study-task': packageFile('src', 'study', 'slurm-task.ts'),
  },
  outdir: folder,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['highs', 'execa', 'workerpool'],
  // Packages in CommonJS require Node's own modules.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
chmodSync(packageFile('dist', 'epicc.js'), 0o755);
writeFileSync(packageFile('dist', FINGERPRINT_FILE), fingerprintSources());
