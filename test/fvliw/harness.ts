import { beginCompilation } from '../../src/driver/compilation.js';
import { buildImage } from '../../src/driver/images.js';
import { simulate } from '../../src/index.js';
import { wordsOfBytes } from '../../targets/fvliw/assembly/image-files.js';

export const imageOf = (text, format = 'raw') =>
  buildImage(beginCompilation({ machine: 'fvliw' }), [{ file: 'test.s', text }], format, false);

export const wordsOf = (text) => [...wordsOfBytes(imageOf(text))];

/** Exits with the value of $r2. */
export const EXIT = 'seti $r1, 1025 ;; syscall ;;';

export function runAssembly(body, options = {}) {
  const text = `.global _start\n_start:\n${body}\n`;
  return simulate({ files: [{ file: 'test.s', text }], machine: 'fvliw', maxCycles: 1e7, ...options });
}

/** The whole of $r2 after the code, read from the output pins. */
export function resultOf(body, options = {}) {
  const show = 'seti $r20, 0xffefffff; seti $r21, 0xfff00000; seti $r22, -1 ;; sw $r20, $r2; sw $r21, $r22 ;;';
  const { fault, diagnostics, statistics } = runAssembly(`${body}\n;; ${show} ${EXIT}`, options);
  if (fault || !statistics) throw new Error(fault?.message ?? diagnostics[0].message);
  return (statistics.pins?.at(-1).outputs ?? 0) | 0;
}
