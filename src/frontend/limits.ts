/** Past these, the front end refuses the input instead of exhausting the stack or the memory. */
export const LIMITS = {
  /** Brackets, blocks, statements and declarators inside one another. */
  nesting: 256,
  /** Operators applied to one another's results. Chains such as `a + b + c` and `a ? b : c ? d : e` count once. */
  expressionDepth: 1000,
  /** Pointers, arrays, functions and members that a type is built from, one inside another. */
  typeDepth: 500,
  includeDepth: 200,
  includes: 50_000,
  /** Characters of included files, counted each time that a file is read. */
  includedCharacters: 256 * 1024 * 1024,
  /** Macro calls in the arguments of macro calls. */
  macroNesting: 200,
  /** Tokens that macros read as arguments or produce, in one translation unit. */
  expandedTokens: 6_000_000,
  /** Characters that `#` and `##` produce, in one translation unit. */
  expandedCharacters: 32 * 1024 * 1024,
  /** Tokens after preprocessing, and tokens in macro definitions. */
  tokens: 2_000_000,
  /** Values in one initialiser, with `[a ... b]` ranges written out. */
  initializerValues: 2_000_000,
  /** Bytes of static data up to each object's last initialised byte, in one translation unit. */
  initializedBytes: 256 * 1024 * 1024,
  errors: 50,
  warnings: 100,
} as const;
