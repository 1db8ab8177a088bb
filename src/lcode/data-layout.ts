/** What a target tells the front end and the interpreter about C's types. All targets are little-endian. */
export interface DataLayout {
  /** `long` and pointers have this type: LP64 or ILP32. Every scalar is aligned to its size. */
  readonly pointer: 'i32' | 'i64';
  /** An `f80` takes 16 bytes in memory. */
  readonly longDouble: 'f64' | 'f80';
  /**
   * A `va_list` is a pointer that walks the variadic arguments. Each takes a whole number of
   * pointer-sized slots, and one that is aligned beyond a slot starts at a multiple of two slots.
   * The stack pointer and `alloca` keep this alignment, in bytes.
   */
  readonly stackAlignment: number;
}

export const LP64: DataLayout = { pointer: 'i64', longDouble: 'f80', stackAlignment: 16 };
export const ILP32: DataLayout = { pointer: 'i32', longDouble: 'f64', stackAlignment: 8 };
