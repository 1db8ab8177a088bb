/** A description tunes the simulator's models through parameters with reserved prefixes, so that sweeps can vary them. */
import type { Machine } from '../machine/machine.js';
import { inputError } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';

export interface Parameter {
  readonly usual: number;
  readonly least?: number;
  readonly most?: number;
}

/** Throws an `InputError` at a parameter that has the prefix, and is misspelt or out of range. */
export function modelParameters<Name extends string>(
  { name, params }: Machine,
  prefix: string,
  known: Readonly<Record<Name, Parameter>>,
): Record<Name, number> {
  const names = Object.keys(known) as Name[];
  const values = Object.fromEntries(names.map((one) => [one, known[one].usual])) as Record<Name, number>;
  for (const [given, value] of Object.entries(params)) {
    if (!given.startsWith(prefix)) continue;
    const found = names.find((one) => one === given);
    if (!found) throw inputError(`machine '${name}': ${unknownNameMessage('parameter', given, names)}`);
    const { least = 0, most = Infinity } = known[found];
    const rule = most === Infinity ? 'it cannot be negative' : `it must be ${least} to ${most}`;
    if (value < least || value > most) throw inputError(`machine '${name}': ${given} is ${value}; ${rule}`);
    values[found] = value;
  }
  return values;
}
