/** The one place where users' files become text, however they were saved. */
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { inputError } from './diagnostics.js';

export interface SourceText {
  /** The name that diagnostics show. */
  readonly file: string;
  readonly text: string;
}

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** A byte that is not UTF-8 becomes this plus its value, a lone surrogate, so that strings keep it. */
const RAW_BYTE_BASE = 0xdc00;

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  if (bytes.length < 4 || bytes.length % 2 !== 0) return undefined;
  if (bytes[0] !== 0 && bytes[1] === 0 && bytes[2] !== 0 && bytes[3] === 0) return 'little';
  if (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0 && bytes[3] !== 0) return 'big';
  return undefined;
}

const UTF8_SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function decodeKeepingRawBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(UTF8_SEQUENCE_OR_BYTE, (match) => {
    const sequence = Buffer.from(match, 'latin1');
    if (isUtf8(sequence)) return sequence.toString('utf8');
    return String.fromCharCode(...Array.from(sequence, (byte) => RAW_BYTE_BASE + byte));
  });
}

/** Drops a byte-order mark and a DOS end-of-file mark, and ends every line with `\n`. */
export function normalizeText(text: string): string {
  const body = text.replace(/^\ufeff+/, '').replace(/\r*\n|\r/g, '\n');
  return body.endsWith('\x1a') ? body.slice(0, -1) : body;
}

export function decodeText(content: Uint8Array): string {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const order = utf16Order(bytes);
  if (!order) return normalizeText(decodeKeepingRawBytes(bytes));
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return normalizeText((order === 'big' ? units.swap16() : units).toString('utf16le'));
}

/** UTF-8, with the raw bytes that `decodeText` kept put back as they were. */
export function encodeText(text: string): Uint8Array {
  const parts = text.split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - RAW_BYTE_BASE) : Buffer.from(part))),
  );
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

export function describeFileError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return FILE_PROBLEMS[code] ?? message;
}

/** Reads in chunks, because a pipe or a device has no size to check beforehand. */
function readBounded(descriptor: number): Buffer {
  const chunks: Buffer[] = [];
  for (let total = 0; total <= MAX_FILE_BYTES; ) {
    const chunk = Buffer.allocUnsafe(64 * 1024);
    const count = readSync(descriptor, chunk);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, count));
    total += count;
  }
  throw new Error(`it is larger than the limit of ${MAX_FILE_BYTES >> 20} MB`);
}

/** `-` is standard input. Throws an `InputError` where the file cannot be read. */
export function readBytes(file: string): Uint8Array {
  let descriptor = 0;
  try {
    if (file !== '-') descriptor = openSync(file, 'r');
    return readBounded(descriptor);
  } catch (error) {
    throw inputError(`cannot read '${file}': ${describeFileError(error)}`);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

export function readSourceText(file: string): SourceText {
  return { file: file === '-' ? '<stdin>' : file, text: decodeText(readBytes(file)) };
}

export function lineOf(text: string, line: number): string | undefined {
  return text.split('\n', line)[line - 1];
}
