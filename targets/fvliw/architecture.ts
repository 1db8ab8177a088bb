/** What the draft fixes: the special registers and the memory map. An address names a 32-bit word. */

export const WORD_BYTES = 4;
export const REGISTER_COUNT = 32;

export const EXCEPTION_PC = 27;
export const BASE = 28;
export const INSTRUCTION_POINTER = 29;
export const STATUS = 30;
export const STACK_POINTER = 31;

/** Bit numbers in the status register. */
export const FLAGS = { overflow: 26, zero: 25, negative: 24, carry: 23 } as const;

/** Each region ends where the next begins. */
export const MEMORY_MAP = [
  { start: 0x0000_0000, name: 'ROM' },
  { start: 0x0010_0201, name: 'first-level cache' },
  { start: 0x0010_1201, name: 'exception handler' },
  { start: 0x0010_2201, name: 'RAM' },
  { start: 0x8010_2201, name: 'reserved' },
  { start: 0xffef_ffff, name: 'GPIO pins' },
  { start: 0xfff0_0000, name: 'GPIO mode' },
  { start: 0xfff0_0001, name: 'device' },
] as const;

export type Region = (typeof MEMORY_MAP)[number];

export function regionOf(address: number): Region {
  return MEMORY_MAP.findLast(({ start }) => start <= address) ?? MEMORY_MAP[0];
}

/** With an empty ROM, execution begins here, and so does the base register. */
export const RAM_START = 0x0010_2201;

export const hexWord = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');
