/** Runs a program where it can neither see nor disturb anything but its own copies of its data. */
import { createHash } from 'node:crypto';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { programName } from '../driver/simulate.js';
import type { SimulationResult } from '../sim/simulator.js';
import { createKernel } from '../system/kernel.js';
import type { RunOptions } from '../system/process.js';
import type { Program } from './point.js';
import { fileDigest } from './point-key.js';

const EXCERPT_BYTES = 2048;

/** All that a run leaves behind. Output is kept as a digest, since it may be large. */
export interface Behaviour {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly files: string;
  /** The start of what it printed. */
  readonly excerpt: string;
}

export interface IsolatedRun {
  readonly result: SimulationResult;
  readonly behaviour: Behaviour;
}

export function runIsolated(program: Program, run: (process: RunOptions) => SimulationResult): IsolatedRun {
  const workingFolder = mkdtempSync(join(tmpdir(), 'epicc-run-'));
  try {
    for (const file of program.data ?? []) copyFileSync(file, join(workingFolder, basename(file)));
    const streams = { 1: createHash('sha256'), 2: createHash('sha256') };
    let excerpt = Buffer.alloc(0);
    const write = (descriptor: 1 | 2, bytes: Uint8Array): void => {
      streams[descriptor].update(bytes);
      if (excerpt.length < EXCERPT_BYTES)
        excerpt = Buffer.concat([excerpt, bytes.subarray(0, EXCERPT_BYTES - excerpt.length)]);
    };
    const input = program.input === undefined ? Buffer.alloc(0) : readFileSync(program.input);
    const kernel = createKernel({ workingFolder, streams: { input, write } });
    let result: SimulationResult;
    try {
      result = run({ args: [programName(program.files), ...(program.args ?? [])], kernel });
    } finally {
      kernel.close();
    }
    const files = readdirSync(workingFolder).sort();
    const behaviour = {
      exitCode: result.exitCode,
      stdout: streams[1].digest('hex'),
      stderr: streams[2].digest('hex'),
      files: JSON.stringify(files.map((name) => [name, fileDigest(join(workingFolder, name))])),
      excerpt: excerpt.toString(),
    };
    return { result, behaviour };
  } finally {
    rmSync(workingFolder, { recursive: true, force: true });
  }
}

function firstDifferentLine(got: string, expected: string): string {
  const [gotLines, expectedLines] = [got.split('\n'), expected.split('\n')];
  const index = [...gotLines, undefined].findIndex((line, at) => line !== expectedLines[at]);
  if (index < 0) return '';
  const shown = (line = ''): string => JSON.stringify(line.slice(0, 80));
  return `: line ${index + 1} is ${shown(gotLines[index])}, not ${shown(expectedLines[index])}`;
}

/** Nothing, where they agree. */
export function describeDifference(got: Behaviour, expected: Behaviour): string | undefined {
  if (got.stdout !== expected.stdout || got.stderr !== expected.stderr) {
    return `its output differs from the interpreter's${firstDifferentLine(got.excerpt, expected.excerpt)}`;
  }
  if (got.exitCode !== expected.exitCode) {
    return `its exit status is ${got.exitCode}, and the interpreter's is ${expected.exitCode}`;
  }
  return got.files === expected.files ? undefined : "the files that it wrote differ from the interpreter's";
}
