/** Holds the direction of imports that docs/architecture.md describes. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { expect, test } from 'vitest';
import { packageFile } from '../src/support/package-files.js';

const LAYERS = [
  ['src/support'],
  // The verifier checks that definitions dominate their uses.
  ['src/lcode', 'src/machine', 'src/system', 'src/analysis/cfg', 'src/analysis/dominators'],
  ['src/analysis', 'src/frontend', 'src/sim'],
  ['src/opt', 'src/ilp', 'src/mcode', 'src/hazards', 'src/schedule', 'src/regalloc'],
  ['targets'],
  ['src/driver'],
  ['src/study', 'src/report'],
  ['src/cli', 'src/index.ts'],
];

const layerOf = (file) => LAYERS.findIndex((folders) => folders.some((folder) => file.startsWith(folder)));

const imports = ['src', 'targets']
  .flatMap((root) => readdirSync(packageFile(root), { recursive: true }).map((name) => join(root, name)))
  .filter((file) => file.endsWith('.ts'))
  .flatMap((from) =>
    [
      ...readFileSync(packageFile(from), 'utf8').matchAll(/^(?:import|export) (type )?[^;'=]*from '(\.[^']*)\.js'/gm),
    ].map(([, typeOnly, path]) => ({ from, to: `${join(dirname(from), path)}.ts`, typeOnly })),
  );

const listed = (wrong) => imports.filter(wrong).map(({ from, to }) => `${from} -> ${to}`);

test('no file runs code from a higher layer', () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(listed(({ from, to, typeOnly }) => layerOf(from) < 0 || (!typeOnly && layerOf(to) > layerOf(from)))).toEqual(
    [],
  );
});

test('only the driver and a target itself import from that target', () => {
  const targetOf = (file) => /^targets\/[^/]+/.exec(file)?.[0];
  expect(
    listed(({ from, to }) => targetOf(to) && targetOf(to) !== targetOf(from) && !from.startsWith('src/driver')),
  ).toEqual([]);
});

test('no code imports itself through other files', () => {
  let edges = imports.filter(({ typeOnly }) => !typeOnly);
  for (let before = 0; before !== edges.length; ) {
    before = edges.length;
    const [importers, imported] = [new Set(edges.map(({ from }) => from)), new Set(edges.map(({ to }) => to))];
    edges = edges.filter(({ from, to }) => importers.has(to) && imported.has(from));
  }
  expect(listed((edge) => edges.includes(edge))).toEqual([]);
});
