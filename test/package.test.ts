/** The archive of `npm pack`, unpacked outside the checkout beside nothing but its declared dependencies. */
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageFile } from '../src/support/package-files.js';
import { AXPY } from './study/support.js';

const project = mkdtempSync(join(tmpdir(), 'epicc user '));
const installed = join(project, 'node_modules', 'epicc');
const cache = join(project, 'cache');
const { bin, dependencies } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
const inProject = (file, args, env = {}) =>
  execa(file, args, { cwd: project, env: { EPICC_CACHE: cache, ...env }, reject: false });
const epicc = (args, env) => inProject('node', [join(installed, bin.epicc), ...args], env);

let contents = [];

beforeAll(async () => {
  const packing = ['pack', '--json', '--ignore-scripts', '--pack-destination', project];
  const [{ filename }] = JSON.parse((await execa('npm', packing, { cwd: packageFile() })).stdout);
  mkdirSync(installed, { recursive: true });
  await execa('tar', ['-xzf', join(project, filename), '-C', installed, '--strip-components=1']);
  for (const name of Object.keys(dependencies)) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(packageFile('node_modules', name), link);
  }
  contents = filesUnder(installed);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(project, 'axpy.c'), AXPY);
  writeFileSync(join(project, 'hello.c'), '#include <stdio.h>\nint main(void) { puts("hello"); }');
});

afterAll(() => rmSync(project, { recursive: true, force: true }));

test('holds no sources of the compiler, tests or scripts', () => {
  expect(contents.filter((name) => /^(src|test|scripts)\/|(?<!\.d)\.ts$/.test(name))).toEqual([]);
});

test.each([
  ['run hello.c', /^hello$/],
  ['run -m epic hello.c', /^hello$/],
  ['run -m fvliw hello.c', /^hello$/],
  ['loops axpy.c --html axpy.html', /axpy\.c:3/],
  ['explore --benchmark blas/daxpy -m itanium1 --csv -', /blas\/daxpy,itanium1/],
  ['bench axpy.c --baseline quality.json --update --junit report.xml', /1 new/],
])('epicc %s works, and writes nothing into the package', async (command, output) => {
  const { exitCode, stdout, stderr } = await epicc(command.split(' '));
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(output);
  expect(filesUnder(installed)).toEqual(contents);
});

test('a damaged cache, one that cannot be written, and damaged bytecode cost only time', async () => {
  await epicc(['run', '-m', 'epic', 'hello.c']);
  const bytecode = contents.filter((name) => name.endsWith('.bytecode')).map((name) => join(installed, name));
  for (const file of [...filesUnder(cache).map((name) => join(cache, name)), ...bytecode]) {
    writeFileSync(file, readFileSync(file).fill(7, 70, 90));
  }
  for (const folder of [cache, join(project, 'hello.c', 'cache')]) {
    const { stdout, stderr } = await epicc(['run', '-m', 'epic', 'hello.c'], { EPICC_CACHE: folder });
    expect([stdout, stderr]).toEqual(['hello', '']);
  }
});

test("the library's types hold in a strict project", async () => {
  const source = `import { compile, loadMachine, simulate, type LoopReport } from 'epicc';
const machine = loadMachine('itanium2', { LOAD_LATENCY: 2 });
const loops: LoopReport[] = compile('axpy.c', { machine, level: 3 }).loops;
// @ts-expect-error: there is no such level
const wrong = () => compile('axpy.c', { level: 7 });
console.log(loops[0].pipelined && loops[0].line, simulate({ files: ['hello.c'] }).stdout.trim());
`;
  writeFileSync(join(project, 'user.ts'), source);
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', 'user.ts'];
  const checked = await inProject(packageFile('node_modules', '.bin', 'tsc'), flags);
  expect(checked.stdout).toBe('');
  expect((await inProject('node', ['user.js'])).stdout).toBe('3 hello');
});
