/** Every builtin that is not simply a library function under another name. */
import { isLibraryFunction } from '../library.js';
import { ATOMIC_BUILTINS } from './atomics.js';
import type { Builtin } from './builtin.js';
import { FLOAT_BUILTINS } from './floats.js';
import { GENERAL_BUILTINS } from './general.js';
import { INTEGER_BUILTINS } from './integers.js';
import { VARIADIC_BUILTINS } from './variadic.js';

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...GENERAL_BUILTINS,
  ...VARIADIC_BUILTINS,
  ...INTEGER_BUILTINS,
  ...FLOAT_BUILTINS,
  ...ATOMIC_BUILTINS,
]);

const IN_THE_GRAMMAR = ['va_arg', 'offsetof', 'types_compatible_p'];

export function hasBuiltin(name: string): boolean {
  const bare = name.replace(/^__builtin_/, '');
  return BUILTINS.has(name) || isLibraryFunction(bare) || IN_THE_GRAMMAR.includes(bare);
}
