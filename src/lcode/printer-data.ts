/** Symbols and the contents of data objects, as text. */
import { TYPE_BYTES } from './builder.js';
import type { DataObject, SymbolAddress } from './ir.js';

const BYTES_PER_LINE = 32;

export function printSymbolName(name: string): string {
  return /^[\w.$]+$/.test(name) ? `@${name}` : `@${JSON.stringify(name)}`;
}

/** A callee is taken for a function, and any other symbol for data, unless the text says otherwise. */
export function printSymbol({ name, offset, isFunction }: SymbolAddress, isCallee: boolean): string {
  const kind = isFunction === isCallee ? '' : isFunction ? 'func ' : 'data ';
  return `${kind}${printSymbolName(name)}${offset > 0n ? '+' : ''}${offset || ''}`;
}

function printBytes(bytes: Uint8Array): string[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = buffer.toString('latin1');
  if (/^[ -~\n\t]{2,}$/.test(text)) return [JSON.stringify(text)];
  const lines: string[] = [];
  for (let start = 0; start < bytes.length; start += BYTES_PER_LINE) {
    lines.push(`#${buffer.toString('hex', start, start + BYTES_PER_LINE)}`);
  }
  return lines;
}

function withoutFinalZeros(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
}

export function printDataItems({ bytes, relocations }: DataObject): string[] {
  const items: string[][] = [];
  let position = 0;
  for (const { offset, target } of relocations.toSorted((a, b) => a.offset - b.offset)) {
    const before = withoutFinalZeros(bytes.subarray(position, offset));
    const gap = offset - position - before.length;
    items.push(printBytes(before), gap > 0 ? [`zero ${gap}`] : [], [printSymbol(target, false)]);
    position = offset + TYPE_BYTES[target.type];
  }
  items.push(printBytes(withoutFinalZeros(bytes.subarray(position))));
  return items.flat();
}
