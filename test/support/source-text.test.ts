import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText, lineOf, MAX_FILE_BYTES, readSourceText } from '../../src/support/source-text.js';
import { inTemporaryFolder } from './host-program.js';

const CLEAN = 'int a; /* é € 😀 */\nint b;\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
  ['CRLF', Buffer.from(CLEAN.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(CLEAN.replaceAll('\n', '\r'))],
  ['a DOS end mark', Buffer.from(`${CLEAN}\x1a`)],
  ['UTF-16LE and CRLF', utf16(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', utf16(`\ufeff${CLEAN}`).swap16()],
  ['UTF-16LE without a mark', utf16(CLEAN)],
  ['UTF-16BE without a mark', utf16(CLEAN).swap16()],
])('a file with %s reads like a clean one', (_name, bytes) => {
  expect(decodeText(bytes)).toBe(CLEAN);
});

test('Latin-1 bytes beside UTF-8 come back as they were', () => {
  const bytes = Buffer.concat([Buffer.from('"€ '), Buffer.from('café"', 'latin1')]);
  expect(decodeText(bytes)).toMatch(/^"€ caf."$/);
  expect(encodeText(decodeText(bytes))).toEqual(bytes);
});

test('any bytes survive decoding and encoding', () => {
  const piece = fc.oneof(
    fc.integer({ min: 0x20, max: 0xff }).map((byte) => Buffer.of(byte)),
    fc.constantFrom('é', '€', '💀', '\u{10080}').map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const bytes = Buffer.concat([Buffer.from('x'), ...pieces]);
      expect(encodeText(decodeText(bytes))).toEqual(bytes);
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test('reading names the file and what is wrong with it', () => {
  inTemporaryFolder((folder) => {
    const file = join(folder, 'déjà vu.c');
    expect(() => readSourceText(file)).toThrow(`cannot read '${file}': no such file or folder`);
    expect(() => readSourceText(folder)).toThrow('it is a folder');
    writeFileSync(file, CLEAN);
    expect(readSourceText(file)).toEqual({ file, text: CLEAN });
    truncateSync(file, MAX_FILE_BYTES + 1);
    expect(() => readSourceText(file)).toThrow('larger than the limit of 64 MB');
  });
});

test('lines count from 1', () => {
  expect([1, 2, 3].map((line) => lineOf('one\ntwo', line))).toEqual(['one', 'two', undefined]);
});
