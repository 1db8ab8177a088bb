/** The host's tools: `csmith` to write programs, and `gcc` for the reference results. Both are cached. */
import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';
import type { CompileOptions } from '../../src/index.js';
import type { Outcome } from './cases.js';

/** Many Csmith programs never end. What takes the host longer than this would take the simulator too long. */
const HOST_CPU_SECONDS = 1;

export function inScratchFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'epicc-conformance-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function cached(file: string, make: () => string): string {
  if (!existsSync(file)) {
    writeFileSync(`${file}.${process.pid}`, make());
    renameSync(`${file}.${process.pid}`, file);
  }
  return file;
}

function flagsOf({ includeFolders = [], macros = [], forcedIncludes = [] }: CompileOptions): string[] {
  return [
    ...['-w', '-O0', '-ffp-contract=off'],
    ...includeFolders.map((folder) => `-I${folder}`),
    ...macros.map((macro) => ('define' in macro ? `-D${macro.define}` : `-U${macro.undefine}`)),
    ...forcedIncludes.flatMap((file) => ['-include', file]),
  ];
}

/** The reason is given where the host has no result to compare with. */
export type HostResult = Outcome | { readonly reason: string };

function buildAndRun(cwd: string, args: readonly string[]): HostResult {
  const build = execaSync('gcc', [...args, '-lm', '-o', 'program'], { cwd, reject: false });
  if (build.exitCode === undefined) throw new Error(`cannot run gcc: ${build.shortMessage}`);
  if (build.failed) return { reason: "the host's gcc does not build it" };
  const { exitCode, signal, stdout, stderr } = execaSync(
    'sh',
    ['-c', `ulimit -t ${HOST_CPU_SECONDS}; exec ./program`],
    {
      cwd,
      reject: false,
      stdin: 'ignore',
      stripFinalNewline: false,
    },
  );
  if (signal === 'SIGKILL' || signal === 'SIGXCPU')
    return { reason: `runs for more than ${HOST_CPU_SECONDS} s on the host` };
  return exitCode === undefined ? { reason: `dies of ${signal} on the host` } : { exitCode, stdout, stderr };
}

export function hostResult(files: readonly string[], options: CompileOptions, cacheFolder: string): HostResult {
  const args = [...flagsOf(options), ...files];
  // The preprocessed text covers the headers too.
  const { stdout: text } = execaSync('gcc', ['-E', ...args], { reject: false });
  const key = createHash('sha256')
    .update(JSON.stringify([args, text]))
    .digest('hex');
  const file = cached(join(cacheFolder, `${key}.json`), () =>
    JSON.stringify(inScratchFolder((cwd) => buildAndRun(cwd, args))),
  );
  return JSON.parse(readFileSync(file, 'utf8'));
}

export function csmithProgram(args: readonly string[], cacheFolder: string): string {
  const generate = (cwd: string): string => execaSync('csmith', args, { cwd, stripFinalNewline: false }).stdout;
  return cached(join(cacheFolder, `csmith${args.join('').replace(/\W+/g, '-')}.c`), () => inScratchFolder(generate));
}
