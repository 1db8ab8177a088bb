/** The words of RAM as files: raw, low byte first; or text for Verilog's $readmemh, whose address 0 is RAM's start. */
import type { ImageFile, ImageFormat } from '../../../src/mcode/target.js';
import { errorAt, Scanner } from '../../../src/sim/assembly/scanner.js';
import { inputError } from '../../../src/support/diagnostics.js';
import { decodeText, encodeText, MAX_FILE_BYTES } from '../../../src/support/source-text.js';
import { hexWord, WORD_BYTES } from '../architecture.js';

export const MAX_IMAGE_WORDS = MAX_FILE_BYTES / WORD_BYTES;

export function wordsOfBytes(bytes: Uint8Array): Uint32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Uint32Array(bytes.length / WORD_BYTES).map((_, index) => view.getUint32(index * WORD_BYTES, true));
}

/** Every word is written, because Verilog leaves the others unknown rather than zero. */
export function writeImage(bytes: Uint8Array, format: ImageFormat): Uint8Array {
  return format === 'raw'
    ? bytes
    : encodeText(Array.from(wordsOfBytes(bytes), (word) => `${hexWord(word)}\n`).join(''));
}

function readHex({ file, content }: ImageFile): Uint32Array {
  const scanner = new Scanner({ file, text: decodeText(content) });
  const words = new Uint32Array(MAX_IMAGE_WORDS);
  let [next, end] = [0, 0];
  while (scanner.peek() !== '') {
    if (scanner.accept('\n')) continue;
    const mark = scanner.mark();
    const isAddress = scanner.accept('@');
    const digits = scanner.match(/\w+/y)?.replaceAll('_', '');
    if (!digits || !/^0*[\da-f]{1,8}$/i.test(digits))
      throw errorAt(mark, 'expected a word of at most 8 hexadecimal digits');
    if (isAddress) next = Number.parseInt(digits, 16);
    if (next >= MAX_IMAGE_WORDS) throw errorAt(mark, `an image holds at most ${MAX_IMAGE_WORDS} words, counted from 0`);
    if (isAddress) continue;
    words[next++] = Number.parseInt(digits, 16);
    end = Math.max(end, next);
  }
  return words.slice(0, end);
}

export function readImage(image: ImageFile): Uint32Array {
  const { file, content, format } = image;
  if (format === 'raw' && content.length % WORD_BYTES !== 0)
    throw inputError(`'${file}' is not a raw image: its ${content.length} bytes are no whole number of words`);
  const words = format === 'raw' ? wordsOfBytes(content) : readHex(image);
  if (words.length === 0) throw inputError(`'${file}' holds no words`);
  return words;
}
