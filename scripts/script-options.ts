/** Readers of the option values that the measuring and fuzzing scripts share. */
import { InvalidArgumentError } from 'commander';
import type { OptimizationLevel } from '../src/opt/pass.js';

export const EXIT_USAGE = 2;

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 up.');
  return Number(text);
}

export function optimizationLevel(text: string): OptimizationLevel {
  const level = ([0, 1, 2, 3] as const).find((each) => `${each}` === text);
  if (level === undefined) throw new InvalidArgumentError('A level is 0, 1, 2 or 3.');
  return level;
}

/** Collects the passes of `-fno-PASS`, which commander reads as `-f` with the value `no-PASS`. */
export function disabledPass(text: string, earlier: readonly string[]): string[] {
  if (!text.startsWith('no-')) throw new InvalidArgumentError('Only -fno-PASS is known.');
  return [...earlier, text.slice('no-'.length)];
}
