/** Tiny programs, and folders that hold them. */
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';

export const AXPY = `double x[100], y[100];
__attribute__((noipa)) void axpy(int n, double a, double *restrict p, double *restrict q) {
  for (int i = 0; i < n; i++)
    q[i] += a * p[i];
}
int main(void) { axpy(100, 2, x, y); return y[3] != 0; }
`;

/** Each add waits for the one before, so an iteration takes the add's latency. */
export const SUM = `double x[100];
__attribute__((noipa)) double sum(int n, double *p) {
  double s = 0;
  for (int i = 0; i < n; i++) s += p[i];
  return s;
}
int main(void) { return sum(100, x) != 0; }
`;

export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'epicc-study-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, text) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
  return {
    path,
    write,
    read: (name) => readFileSync(path(name), 'utf8'),
    program: (name, more = {}) => ({ name, files: [path(name)], ...more }),
    cacheFolder: path('cache'),
    epicc: (args, env = {}) =>
      execa('node', [packageFile('dist', 'epicc.cjs'), ...args], { cwd: folder, env, reject: false }),
  };
}
