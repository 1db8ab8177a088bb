/** What runs the points that the cache lacks. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Outcome, Point } from './point.js';

/** Points on one machine. Its C library is compiled once for them, so they should stay together. */
export interface Batch {
  /** Their numbers in the sweep. */
  readonly indices: readonly number[];
  /** Loads the machine, which is not kept while the batch waits. */
  open(): (index: number) => Point;
}

export interface Work {
  readonly batches: readonly Batch[];
  readonly cacheFolder: string;
  /** To be called once for each point, in any order. */
  finished(index: number, outcome: Outcome): void;
}

export type Executor = (work: Work) => Promise<void>;

/** One of the build's entry points. Run from its sources, epicc has none. */
export function builtScript(name: string): string | undefined {
  const file = fileURLToPath(new URL(`${name}.js`, import.meta.url));
  return existsSync(file) ? file : undefined;
}
