import type { Machine } from '../machine/machine.js';
import { getOrMake } from '../support/memo.js';
import { digest } from './cache.js';

const KEYS = new WeakMap<Machine, string>();

/** Equal for machines that are described alike. */
export function machineKey(machine: Machine): string {
  const listed = (_: string, value: unknown): unknown =>
    value instanceof Map || value instanceof Set ? [...value] : value;
  return getOrMake(KEYS, machine, () => digest(JSON.stringify(machine, listed)));
}
