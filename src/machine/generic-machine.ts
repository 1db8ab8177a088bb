/** Foreign descriptions name no target. They all time the generic one, whose instruction set is vliwinfo's. */
import { basename, extname } from 'node:path';
import type { SourceText } from '../support/source-text.js';
import type { LoadedMachine, Place } from './format.js';
import type { Machine } from './machine.js';

/**
 * Operation classes, each with what times it. The target lets the first of a family stand in for the others where a
 * machine leaves them out.
 */
export type Family<Source> = Readonly<Record<string, Source>>;

/** The timing of each class that has one, but only the first class of a family whose timings are all the same. */
export function timeFamilies<Source, Timing>(
  families: readonly Family<Source>[],
  timingOf: (source: Source, name: string) => Timing | undefined,
): Map<string, Timing> {
  const timings = new Map<string, Timing>();
  for (const family of families) {
    const timed = Object.entries(family).flatMap(([name, source]) => {
      const timing = timingOf(source, name);
      return timing === undefined ? [] : [{ name, timing }];
    });
    const uniform = new Set(timed.map(({ timing }) => JSON.stringify(timing))).size === 1;
    const hasHead = timed[0]?.name === Object.keys(family)[0];
    for (const { name, timing } of uniform && hasHead ? timed.slice(0, 1) : timed) timings.set(name, timing);
  }
  return timings;
}

/** The file's name, in the letters that a native description allows. */
function machineName({ file }: SourceText): string {
  const name = basename(file, extname(file)).replace(/[^\w.-]+/g, '_');
  return name.replace(/^[.-]+/, '').slice(0, 64) || 'machine';
}

/** The target's complaints about the machine will point at `place`. */
export function genericMachine(
  source: SourceText,
  place: Place,
  parts: Omit<Machine, 'name' | 'target'>,
): LoadedMachine {
  return {
    machine: { name: machineName(source), target: 'vliw', ...parts },
    headerPlace: place,
    targetPlace: place,
    operationPlaces: new Map([...parts.operations.keys()].map((name) => [name, place])),
  };
}
