/** Where each instruction can go next, for finding loops. */
import type { Image } from '../../../src/sim/assembly/linker.js';
import { positionOf } from '../../../src/sim/assembly/scanner.js';
import type { Flow } from '../../../src/sim/code-loops.js';
import type { CodeMap } from './code-map.js';

export function flowAt(image: Image, code: CodeMap, point: number): Flow | undefined {
  const placed = code.placed[point];
  if (!placed?.instruction.form.className) return undefined;
  const { form, guard, operands, mark, sourcePosition } = placed.instruction;
  const position = sourcePosition ?? positionOf(mark);
  if (!form.leaves || form.links) return { position, fallsThrough: true };
  const fallsThrough = form.leaves === 'maybe' || guard !== undefined;
  const last = operands.at(-1);
  if (last?.kind !== 'constant')
    return { position, fallsThrough, target: form.mnemonic === 'jmpr' ? 'computed' : undefined };
  const address = image.evaluate(last.value, { object: placed.object, mark, here: 0n });
  return { position, fallsThrough, target: code.pointAt(image.memory.offsetOf(address)) };
}
