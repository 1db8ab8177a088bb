/** Bundles the command and the library into dist/, for a quick start. `npm install` runs it. */
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { execaNode } from 'execa';
import { BUNDLE_FILE } from '../src/cli/bundle.js';
import { digest, FINGERPRINT_FILE, fingerprintSources } from '../src/driver/cache.js';
import { packageFile } from '../src/support/package-files.js';

const inDist = (...parts: string[]): string => packageFile('dist', ...parts);
const UNBUNDLED = ['highs', 'workerpool', '@viz-js/viz'];
/** Every start pays for the bundle's size, so the command loads these when it needs them. */
const SELDOM_USED = ['yaml', 'xmlbuilder', 'valibot', 'diff', 'csv-stringify', 'cli-progress', '@rgrove/parse-xml'];
const COMMON: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: UNBUNDLED,
  logLevel: 'warning',
};
const COMMON_JS: BuildOptions = { ...COMMON, format: 'cjs', define: { 'import.meta.url': 'moduleUrl' } };

function buildModules(): Promise<unknown> {
  return build({
    ...COMMON,
    entryPoints: {
      index: packageFile('src', 'index.ts'),
      'study-worker': packageFile('src', 'study', 'worker.ts'),
      'study-task': packageFile('src', 'study', 'slurm-task.ts'),
      'warm-up': packageFile('scripts', 'warm-up.ts'),
    },
    outdir: inDist(),
    splitting: true,
    format: 'esm',
    // Packages in CommonJS require Node's own modules.
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
  });
}

/** One function expression, which is the form that V8 keeps bytecode for. */
async function buildCommand(): Promise<void> {
  const { outputFiles } = await build({
    ...COMMON_JS,
    entryPoints: [packageFile('src', 'cli', 'program.ts')],
    write: false,
    external: [...UNBUNDLED, ...SELDOM_USED],
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { 'dynamic-import': false },
    banner: { js: "(function (require, moduleUrl) { 'use strict'; const module = {};" },
    footer: { js: 'return module.exports; })' },
  });
  // ASCII needs no decoding. Only regular expressions have anything else by now.
  const text = outputFiles[0].text.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  writeFileSync(inDist(BUNDLE_FILE), `${text}// ${digest(text)}\n`);
}

async function buildLauncher(): Promise<void> {
  await build({
    ...COMMON_JS,
    entryPoints: [packageFile('src', 'cli', 'launcher.ts')],
    outfile: inDist('epicc.cjs'),
    banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
  chmodSync(inDist('epicc.cjs'), 0o755);
}

rmSync(inDist(), { recursive: true, force: true });
mkdirSync(inDist());
writeFileSync(inDist(FINGERPRINT_FILE), fingerprintSources());
await Promise.all([buildModules(), buildCommand(), buildLauncher()]);
await execaNode(inDist('warm-up.js'), { nodeOptions: [], stdout: 'ignore', stderr: 'inherit' });
rmSync(inDist('warm-up.js'));
