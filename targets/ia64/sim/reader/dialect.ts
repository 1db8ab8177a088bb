/** The data directives, `@` operators and ignored directives of GNU as for IA-64. */
import type { Image } from '../../../../src/sim/assembly/linker.js';
import type { Dialect } from '../../../../src/sim/assembly/object.js';
import { CLASSES } from '../float/fast.js';

const DATA_SIZES = {
  data1: 1,
  data2: 2,
  data4: 4,
  data8: 8,

  '.short': 2,
  '.word': 2,
  '.int': 4,
  '.long': 4,
  '.quad': 8,
};
const CONSTANTS = { ...CLASSES, brcst: 0, mix: 8, shuf: 9, alt: 10, rev: 11, pause: 0 };

const linkageOffset = (image: Image, value: bigint): bigint => image.linkageSlot(value) - image.globalPointer;

export const RELOCATIONS: ReadonlyMap<string, (image: Image, value: bigint, here: bigint) => bigint> = new Map([
  ['gprel', (image: Image, value: bigint) => value - image.globalPointer],
  ['ltoff', linkageOffset],
  ['ltoffx', linkageOffset],
  // A pointer to a weak function that nothing defines is null.
  ['fptr', (image: Image, value: bigint) => (value === 0n ? 0n : image.linkageSlot(value, image.globalPointer))],
  ['pcrel', (_: Image, value: bigint, here: bigint) => value - here],
]);

export const DIALECT: Dialect = {
  constants: new Map(Object.entries(CONSTANTS).map(([name, value]) => [name, BigInt(value)])),
  relocations: new Set(RELOCATIONS.keys()),
  globalPointer: '__gp',
  dataDirectives: new Map(
    Object.entries(DATA_SIZES).flatMap(([name, size]): [string, { size: number; isAligned: boolean }][] => [
      [name, { size, isAligned: true }],
      [`${name}.ua`, { size, isAligned: false }],
    ]),
  ),
};

/** Unwind information, and what only the assembler's dependence checker needs. */
export const IGNORED_DIRECTIVES: ReadonlySet<string> = new Set(
  `.prologue .body .save .save.b .save.f .save.g .save.gf .savesp .savepsp .fframe .vframe .vframesp .vframepsp
   .restore .restorereg .restorereg.p .spill .spillreg .spillreg.p .spillsp .spillsp.p .spillpsp .spillpsp.p .altrp
   .label_state .copy_state .personality .handlerdata .unwabi .unwentry .pred.rel .pred.rel.mutex .pred.rel.imply
   .pred.rel.clear .pred.safe_across_calls .mem.offset .serialize.data .serialize.instruction .reg.val .entry .psr
   .lsb .radix .alias .secalias`.split(/\s+/),
);
