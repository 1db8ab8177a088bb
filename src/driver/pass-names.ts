import { LCODE_PASSES } from './lcode-passes.js';
import { MCODE_PASSES, PASS_OPTIONS } from './mcode-passes.js';

function namesOf(passes: readonly { readonly name: string }[]): string[] {
  return [...new Set(passes.map(({ name }) => name))];
}

/** What `--print-after` takes, in the order in which the passes first run. */
export function passNames(): string[] {
  return namesOf([...LCODE_PASSES, { name: 'select' }, ...MCODE_PASSES]);
}

/** What `-fno-` takes. */
export function optionalPassNames(): string[] {
  return namesOf([...LCODE_PASSES, ...MCODE_PASSES, ...PASS_OPTIONS].filter(({ level }) => level > 0));
}
