/** From words back to assembly that assembles to the same words. An image does not say which of them are data. */
import { hexWord, RAM_START, WORD_BYTES } from '../architecture.js';
import { decode, sizeOf, textOf } from './encoding.js';
import { isRelative } from './reader.js';

const TEXT_COLUMNS = 36;
const LEAST_SKIP = 4;

/** The text for the words from `index` on, and how many of them it covers. */
function nextLine(words: Uint32Array, index: number): { text: string; count: number; remark?: string } {
  const instruction = decode(words[index], words[index + 1]);
  if (instruction) {
    const { form, immediate } = instruction;
    const remark =
      isRelative(form) && immediate !== undefined ? `to ${hexWord(RAM_START + index + immediate)}` : undefined;
    return { text: textOf(instruction), count: sizeOf(instruction), remark };
  }
  let zeros = 0;
  while (words[index + zeros] === 0) zeros++;
  if (zeros >= LEAST_SKIP) return { text: `.skip ${WORD_BYTES}*${zeros}`, count: zeros };
  return { text: `.word 0x${hexWord(words[index])}`, count: 1 };
}

export function disassemble(words: Uint32Array): string {
  const lines = ['\t.text', '\t.global _start', '_start:'];
  for (let index = 0; index < words.length; ) {
    const { text, count, remark } = nextLine(words, index);
    const shown = count > 2 ? [] : [...words.subarray(index, index + count)].map(hexWord);
    lines.push(
      `\t${text.padEnd(TEXT_COLUMNS)} // ${[`${hexWord(RAM_START + index)}:`, ...shown, remark ?? []].flat().join(' ')}`,
    );
    index += count;
  }
  return `${lines.join('\n')}\n`;
}
