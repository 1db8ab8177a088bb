/** Times the built command as a whole process, beside its peers in the same run. See docs/speed.md. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { execaSync } from 'execa';
import { packageFile } from '../src/support/package-files.js';
import { positiveNumber } from './script-options.js';
import { LARGE_SOURCES } from './speed/large-sources.js';
import { LONG_RUNS } from './speed/long-runs.js';

const { gcc, repeats } = new Command('speed')
  .option('--gcc <path>', 'GCC for IA-64', 'ia64-linux-gnu-gcc')
  .option('--repeats <count>', 'short runs are timed this often, and the best counts', positiveNumber, 7)
  .parse()
  .opts<{ gcc: string; repeats: number }>();

const cwd = mkdtempSync(join(tmpdir(), 'epicc-speed-'));
const EPICC = packageFile('dist', 'epicc.cjs');
const PRINT_PEAK = "process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

type Words = readonly string[];
const epicc = (...args: Words): Words => [process.execPath, EPICC, ...args];
const isInstalled = (tool: string): boolean =>
  !execaSync('sh', ['-c', 'command -v "$0"', tool], { reject: false }).failed;
const rounded = (value: number): number => Number(value.toPrecision(3));

function write(name: string, text: string): string {
  writeFileSync(join(cwd, name), text);
  return name;
}

function run([file, ...args]: Words): { seconds: number; stdout: string; stderr: string } {
  const { durationMs, stdout, stderr } = execaSync(file, args, { cwd, env: { EPICC_CACHE: join(cwd, 'cache') } });
  return { seconds: durationMs / 1000, stdout, stderr };
}

/** The two take turns, so that a busy spell slows both. */
function compare(title: string, own: Words, peer: Words, count: number): void {
  if (!isInstalled(peer[0])) return void console.log(`${title}: ${peer[0]} is not installed`);
  const pairs = Array.from({ length: count }, () => [run(own).seconds, run(peer).seconds]);
  const [mine, theirs] = [0, 1].map((side) => Math.min(...pairs.map((pair) => pair[side])));
  console.log(`${title}: ${rounded(mine / theirs)} (${rounded(mine)} s and ${rounded(theirs)} s)`);
}

function withPeak(...args: Words): { seconds: number; megabytes: number } {
  const { seconds, stderr } = run([process.execPath, '-r', `./${write('peak.cjs', PRINT_PEAK)}`, EPICC, ...args]);
  return { seconds, megabytes: Math.round(Number(stderr) / 1024) };
}

function timeStartAndCompiler(): void {
  const loops = ['-S', packageFile('scripts', 'speed', 'loops.c'), '-o', 'loops.s'];
  compare('25 loops, against GCC', epicc('-O2', ...loops), [gcc, '-O3', '-funroll-loops', ...loops], repeats);
  const hello = write('hello.c', '#include <stdio.h>\nint main(void) { printf("hello, %s\\n", "world"); }');
  compare("hello world, against 'node -e 0'", epicc('run', hello), [process.execPath, '-e', '0'], repeats);
}

function timeSimulator(name: string, text: string): void {
  const program = [write('long.c', text), '-DSCALE=1'];
  const { seconds, stdout } = run(epicc('run', ...program, '--stats', '-'));
  console.log(`${name}: ${rounded(JSON.parse(stdout).instructions / 1e6 / seconds)} million instructions a second`);
  if (isInstalled('bski')) run(epicc(...program, '-o', 'long'));
  compare(`${name}, against Ski`, epicc('run', ...program), ['bski', '-noconsole', 'long'], 2);
  compare(
    `${name}, full against ideal timing`,
    epicc('run', '--timing', 'full', ...program),
    epicc('run', ...program),
    2,
  );
  const [short, long] = [0.5, 5].map((scale) => withPeak('run', 'long.c', `-DSCALE=${scale}`).megabytes);
  console.log(`${name}, ten times as long: ${short} MB and ${long} MB`);
}

function timeGrowth(): void {
  for (const { name, count, text } of LARGE_SOURCES) {
    const [small, large] = [count / 10, count].map((size) => withPeak('-S', write('large.c', text(size))));
    const figures = `${rounded(large.seconds)} s, ${large.megabytes} MB`;
    console.log(`${count} ${name}, against a tenth as many: ${rounded(large.seconds / small.seconds)} (${figures})`);
  }
}

try {
  timeStartAndCompiler();
  for (const [name, text] of Object.entries(LONG_RUNS)) timeSimulator(name, text);
  timeGrowth();
} finally {
  rmSync(cwd, { recursive: true });
}
