/** Names, strings and data objects, as every assembler of the GNU kind reads them. */
import type { DataObject, Linkage, SymbolAddress } from '../lcode/ir.js';
import { encodeText } from '../support/source-text.js';

const BYTES_PER_LINE = 32;

/** What differs between targets. */
export interface DataSyntax {
  /** A name where it is used, rather than defined. */
  symbolText(name: string): string;
  readonly pointerBytes: number;
  pointerDirective(target: SymbolAddress): string;
}

/** Whatever could end a name, or begin another statement, is spelled out. */
export function symbolName(name: string): string {
  return name.replace(/^\d|[^\w.$]/gu, (character) => `_u${character.codePointAt(0)?.toString(16)}_`);
}

export function offsetText(offset: bigint): string {
  return `${offset > 0n ? '+' : ''}${offset || ''}`;
}

export function linkageDirectives(linkage: Linkage, symbol: string): string[] {
  return linkage === 'local' ? [] : [`\t.${linkage} ${symbol}`];
}

export function quoted(content: Uint8Array | string): string {
  const bytes = typeof content === 'string' ? encodeText(content) : content;
  const escaped = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^ -~]|["\\]/g, escaped)}"`;
}

function addBytes(lines: string[], { bytes }: DataObject, start: number, end: number): void {
  let zeros = 0;
  const skipZeros = (): void => {
    if (zeros > 0) lines.push(`\t.skip ${zeros}`);
    zeros = 0;
  };
  const stored = Math.max(start, Math.min(end, bytes.length));
  for (let offset = start; offset < stored; offset += BYTES_PER_LINE) {
    const chunk = bytes.subarray(offset, Math.min(offset + BYTES_PER_LINE, stored));
    if (chunk.every((byte) => byte === 0)) zeros += chunk.length;
    else {
      skipZeros();
      lines.push(`\t.ascii ${quoted(chunk)}`);
    }
  }
  zeros += end - stored;
  skipZeros();
}

function sectionOf({ readOnly, bytes, relocations }: DataObject): string {
  if (readOnly) return '.section .rodata';
  return relocations.length === 0 && bytes.every((byte) => byte === 0) ? '.bss' : '.data';
}

export function emitData(object: DataObject, { symbolText, pointerBytes, pointerDirective }: DataSyntax): string {
  const { name, linkage, size, align, relocations } = object;
  const lines = [`\t${sectionOf(object)}`, `\t.align ${align}`, ...linkageDirectives(linkage, symbolText(name))];
  lines.push(`\t.type ${symbolText(name)}, @object`, `\t.size ${symbolText(name)}, ${size}`, `${symbolName(name)}:`);
  let done = 0;
  for (const { offset, target } of relocations.toSorted((a, b) => a.offset - b.offset)) {
    addBytes(lines, object, done, offset);
    lines.push(`\t${pointerDirective(target)}`);
    done = offset + pointerBytes;
  }
  addBytes(lines, object, done, Math.max(size, 1));
  return `${lines.join('\n')}\n`;
}
