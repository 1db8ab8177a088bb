/** A share of a sweep as two files in the shared folder: its points, and then their outcomes. */
import { existsSync, readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { readEntry } from '../driver/cache.js';
import { writeAtomically } from '../support/write-file.js';
import { measure } from './measure.js';
import type { Outcome, Point } from './point.js';
import { keyFinder } from './point-key.js';

export interface Shard {
  readonly workingFolder: string;
  readonly cacheFolder: string;
  readonly points: readonly Point[];
}

export function writeShard(file: string, shard: Shard): void {
  writeAtomically(file, serialize(shard));
}

/** Nothing, until a task has finished the shard. */
export function outcomesOfShard(file: string): Outcome[] | undefined {
  return existsSync(`${file}.json`) ? JSON.parse(readFileSync(`${file}.json`, 'utf8')) : undefined;
}

/** What a lost task had finished is found in the cache. */
export function runShard(file: string): void {
  const { workingFolder, cacheFolder, points }: Shard = deserialize(readFileSync(file));
  process.chdir(workingFolder);
  const keyOf = keyFinder();
  const outcomes = points.map((point): Outcome => {
    const key = keyOf(point);
    const entry = key && readEntry(key, cacheFolder);
    return entry ? JSON.parse(entry) : measure(point, cacheFolder);
  });
  writeAtomically(`${file}.json`, JSON.stringify(outcomes));
}
