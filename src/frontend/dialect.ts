/** What `-std=` selects. Every dialect accepts all of C11; they differ only where programs could tell. */
import { inputError } from '../support/diagnostics.js';

import type { Token } from './preprocess/token.js';
import { unsupported } from './report.js';

export interface Dialect {
  /** `__STDC_VERSION__`, or 0 for C89. */
  readonly version: number;
  /** An ISO dialect has trigraphs, and leaves the names `asm` and `typeof` to the program. */
  readonly strict: boolean;
}

export const C99 = 199901;

const VERSIONS: ReadonlyMap<string, number> = new Map([
  ...['89', '90', '1990'].map((name) => [name, 0] as const),
  ['199409', 199409],
  ...['99', '9x', '1999'].map((name) => [name, C99] as const),
  ...['11', '1x', '2011'].map((name) => [name, 201112] as const),
  ...['17', '18', '2017', '2018'].map((name) => [name, 201710] as const),
  ['2x', 202000],
]);

/** Optimisation flags within a file are ignored, which is safe unless they change what the program means. */
export function refuseChangeOfMeaning(at: Token, where: string, flags: string): void {
  const flag = /(?<!no-)(?:wrapv|trapv)|no-strict-(?:aliasing|overflow)/.exec(flags);
  if (flag) unsupported(at, `${where} with '${flag[0]}'`);
}

export function dialectOf(standard = 'gnu11'): Dialect {
  const [, family, year] = /^(c|gnu|iso9899:)(.+)$/.exec(standard) ?? [];
  const version = VERSIONS.get(year);
  if (version === undefined)
    throw inputError(`the standard '${standard}' is not supported; try c89, c99, c11 or gnu11`);
  return { version, strict: family !== 'gnu' };
}
