/** Where each instruction can go next, for finding loops. */
import type { Image } from '../../../src/sim/assembly/linker.js';
import { positionOf } from '../../../src/sim/assembly/scanner.js';
import type { Flow } from '../../../src/sim/code-loops.js';
import { type CodeMap, offsetOf, pointAt } from './code-map.js';
import { PR } from './registers.js';

export function flowAt(image: Image, code: CodeMap, point: number): Flow | undefined {
  const placed = code.instructionAt(point);
  if (!placed) return undefined;
  const { form, guard, operands, mark, sourcePosition } = placed.instruction;
  const { flow } = form.traits;
  const position = sourcePosition ?? positionOf(mark);
  if (!flow || flow === 'call') return { position, fallsThrough: true };
  const fallsThrough = flow !== 'jump' || guard !== PR;
  const { kind, value } = operands[operands.length - 1];
  if (kind === 'b') return { position, fallsThrough, target: form.className === 'return' ? undefined : 'computed' };
  const { memory } = image;
  const address = image.evaluate(value, { object: placed.object, mark, here: memory.addressOf(offsetOf(point)) });
  return { position, fallsThrough, target: pointAt(memory.offsetOf(address)) };
}
