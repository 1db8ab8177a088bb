/** Every register has one number: its file's first number plus its own. */

export const GR = 0;
export const FR = 128;
export const PR = 256;
export const BR = 320;
export const AR = 328;
export const REGISTER_COUNT = AR + 128;

export const FIRST_STACKED = GR + 32;
export const FIRST_ROTATING_FLOAT = FR + 32;
export const FIRST_ROTATING_PREDICATE = PR + 16;
export const LAST_PREDICATE = PR + 63;
export const ROTATING_FLOATS = 96;
export const ROTATING_PREDICATES = 48;
export const MAX_FRAME = 96;

export const APPLICATION = {
  rsc: AR + 16,
  bsp: AR + 17,
  bspstore: AR + 18,
  rnat: AR + 19,
  ccv: AR + 32,
  unat: AR + 36,
  fpsr: AR + 40,
  itc: AR + 44,
  pfs: AR + 64,
  lc: AR + 65,
  ec: AR + 66,
} as const;

/** Application registers are `ari` or `arm`, after the unit that moves them. */
export type RegisterKind = 'r' | 'f' | 'p' | 'b' | 'ari' | 'arm';

export function kindOf(register: number): RegisterKind {
  if (register >= AR) return register >= APPLICATION.pfs ? 'ari' : 'arm';
  if (register >= PR) return register >= BR ? 'b' : 'p';
  return register >= FR ? 'f' : 'r';
}

function numbered(prefix: string, first: number, count: number): [string, number][] {
  return Array.from({ length: count }, (_, index) => [`${prefix}${index}`, first + index]);
}

const NAMES: readonly [string, number][] = [
  ...numbered('r', GR, 128),
  ...numbered('f', FR, 128),
  ...numbered('p', PR, 64),
  ...numbered('b', BR, 8),
  ...numbered('ar.k', AR, 8),
  ...Object.entries(APPLICATION).map(([name, register]): [string, number] => [`ar.${name}`, register]),
];

export const REGISTER_NAMES: ReadonlyMap<string, number> = new Map([
  ...NAMES,
  ...Object.values(APPLICATION).map((register): [string, number] => [`ar${register - AR}`, register]),
  ...numbered('ret', GR + 8, 4),
  ...numbered('farg', FR + 8, 8),
  ...numbered('fret', FR + 8, 8),
  ['gp', GR + 1],
  ['sp', GR + 12],
  ['tp', GR + 13],
  ['rp', BR],
]);

export function nameOf(register: number): string {
  return NAMES.find(([, candidate]) => candidate === register)?.[0] ?? `register ${register}`;
}
