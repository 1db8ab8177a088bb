/** GCC for IA-64. Its assembly and its cycles are cached by everything that decides them. */
import { readdirSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { cached, compilerFingerprint, digest } from '../../src/driver/cache.js';
import type { SourceText } from '../../src/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { compilerFlags, type SuiteProgram } from '../suites/program.js';
import { codeBytes } from './code-size.js';
import { MACHINE, type Meter, type Run, runAssembly } from './run.js';

const MODULO = '-fmodulo-sched -fmodulo-sched-allow-regmoves';
export const BASE_FLAGS = '-O3';
export const OTHER_FLAGS = ['-O2', '-O3 -funroll-loops', `-O3 ${MODULO}`, `-O3 -funroll-loops ${MODULO}`];

export interface Peer {
  readonly command: string;
  readonly version: string;
  /** Floating-point flags, which epicc gets too. */
  readonly rules: readonly string[];
  readonly simulatorFingerprint: string;
  readonly compilerFingerprint: string;
}

export interface PeerResult extends Run {
  readonly flags: string;
  readonly codeBytes: number;
}

export class PeerError extends Error {}

/** What decides the cycles of code that calls nothing in the C library. */
function fingerprintSimulator(): string {
  const sources = ['src/sim', 'src/machine', 'targets/ia64/sim'].flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .sort()
      .map((name) => packageFile(folder, name)),
  );
  return digest(...[...sources, packageFile('mdes', `${MACHINE}.mdes`)].map((file) => readFileSync(file)));
}

export function findPeer(command: string, rules: readonly string[]): Peer {
  const probe = execaSync(command, ['-dumpmachine'], { reject: false });
  if (probe.failed) throw new PeerError(`cannot run '${command}'; name a GCC for IA-64 with --gcc PATH`);
  if (!probe.stdout.startsWith('ia64')) throw new PeerError(`'${command}' compiles for ${probe.stdout}, not for IA-64`);
  const [version] = execaSync(command, ['--version']).stdout.split('\n');
  return {
    command,
    version,
    rules,
    simulatorFingerprint: fingerprintSimulator(),
    compilerFingerprint: compilerFingerprint(),
  };
}

function invoke(peer: Peer, args: readonly string[], input?: string): string {
  const result = execaSync(peer.command, args, { input, reject: false, stripFinalNewline: false });
  if (result.failed) throw new Error(result.stderr);
  return result.stdout;
}

function compileWithPeer(peer: Peer, program: SuiteProgram, flags: string): SourceText[] {
  const options = ['-w', ...flags.split(' '), ...peer.rules];
  const headers = ['-nostdinc', '-isystem', packageFile('libc', 'include'), ...compilerFlags(program)];
  return program.files.map((file) => {
    const preprocessed = invoke(peer, [...options, ...headers, '-E', '-P', file]);
    const key = digest('peer assembly', peer.version, ...options, preprocessed);
    const text = cached(key, () => invoke(peer, [...options, '-S', '-x', 'cpp-output', '-', '-o', '-'], preprocessed));
    return { file: `${file}.s`, text };
  });
}

/** Callees may be in the C library, which epicc compiles, so a run that has any is kept only until epicc changes. */
function cachedRun(peer: Peer, files: readonly SourceText[], program: SuiteProgram, meter: Meter): Run {
  let fresh: string | undefined;
  const under = (...fingerprints: string[]): Run => {
    const key = digest(
      'peer run',
      ...fingerprints,
      program.measured,
      program.timing ?? 'ideal',
      ...files.map(({ text }) => text),
    );
    return JSON.parse(cached(key, () => (fresh ??= JSON.stringify(runAssembly(files, program, meter)))));
  };
  const run = under(peer.simulatorFingerprint);
  return run.callsNothing ? run : under(peer.simulatorFingerprint, peer.compilerFingerprint);
}

export function measurePeer(peer: Peer, program: SuiteProgram, flags: string, meter: Meter): PeerResult {
  const files = compileWithPeer(peer, program, flags);
  return { ...cachedRun(peer, files, program, meter), flags, codeBytes: codeBytes(files) };
}
